"""The public headers compile alone, and the C++ one refuses what cannot work."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STRICT = "-Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wundef".split()
# GLib's own headers are not ours to check.
GLIB = subprocess.check_output(["pkg-config", "--cflags", "gobject-2.0"], text=True).replace("-I", "-isystem")


def errors(compiler: str, source: str, *flags: str) -> str:
    language = "c++" if compiler.endswith("++") else "c"
    result = subprocess.run(
        [compiler, "-fsyntax-only", f"-I{ROOT}/include", *GLIB.split(), *STRICT, *flags, "-x", language, "-"],
        input=source, text=True, capture_output=True, check=False)
    return result.stderr or (f"exit status {result.returncode}" if result.returncode else "")


class TheHeaders(unittest.TestCase):
    def test_the_c_header_compiles_alone_as_c99_and_as_cxx20(self) -> None:
        for compiler, standard in (("gcc", "c99"), ("clang", "c99"), ("g++", "c++20"), ("clang++", "c++20")):
            with self.subTest(compiler):
                self.assertEqual(errors(compiler, "#include <gsignal/gsignal.h>\n", f"-std={standard}"), "")

    def test_the_cxx_header_compiles_alone_with_and_without_exceptions(self) -> None:
        example = (ROOT / "examples/typed.cpp").read_text()  # It includes the header first.
        for compiler in ("g++", "clang++"):
            for flags in (["-fexceptions"], ["-fno-exceptions", "-fno-rtti"]):
                with self.subTest(compiler, flags=flags):
                    self.assertEqual(errors(compiler, example, "-std=c++20", *flags), "")

    def test_a_connect_without_options_needs_nothing_of_the_library(self) -> None:
        source = """#include <gsignal/gsignal.hpp>
                    int main() { return gsig::connect(nullptr, "x", [](GObject*, GBinding*) {}) ? 0 : 1; }"""
        libraries = subprocess.check_output(["pkg-config", "--libs", "gobject-2.0"], text=True).split()
        with tempfile.TemporaryDirectory() as scratch:
            subprocess.run(["g++", "-std=c++20", f"-I{ROOT}/include", *GLIB.split(), *STRICT, "-o", f"{scratch}/a",
                            "-x", "c++", "-", *libraries], input=source, text=True, check=True)

    def test_the_cxx_header_says_that_it_needs_cxx20(self) -> None:
        self.assertIn("needs C++20", errors("g++", "#include <gsignal/gsignal.hpp>\n", "-std=c++17", "-Wfatal-errors"))

    def test_what_cannot_work_does_not_compile(self) -> None:
        mistakes = {
            'auto c = gsig::connect(o, "x", [](auto) {});': "cannot be auto or overloaded",
            'auto c = gsig::connect(o, "x", [](int&) {});': "Signature<void, int&>",
            'gsig::emit(o, "x", GValue{});': "numbers, enumerations, strings and pointers",
            'gsig::emit<const char*>(o, "x");': "a string that the caller owns",
            'auto c = gsig::TypedSignal<void(int)>().connect(o, [](char*) {});': "does not fit",
            'gsig::TypedSignal<void(int)>().emit(o, "text");': "invalid conversion",
            'gsig::connect(o, "x", [] {});': "nodiscard",
        }
        functions = (f"void f{index}(GObject* o) {{ {code} }}\n" for index, code in enumerate(mistakes))
        output = errors("g++", "#include <gsignal/gsignal.hpp>\n" + "".join(functions), "-std=c++20")
        for code, message in mistakes.items():
            with self.subTest(code):
                self.assertIn(message, output)


if __name__ == "__main__":
    if not shutil.which("clang++"):
        print("SKIP: no clang: run scripts/install-packages packaging", file=sys.stderr)
        sys.exit(77)
    unittest.main()
