"""The release tarball, built once, installed, and used through each build system."""

import re
from pathlib import Path
from typing import ClassVar

from outside import VERSION, Outside, attempt, main, run


class AnInstallFromTheTarball(Outside):
    source: ClassVar[Path]
    build: ClassVar[Path]
    prefix: ClassVar[Path]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.source, cls.build = cls.unpack_tarball(), cls.scratch / "build"
        cls.prefix = cls.scratch / "prefix"
        # The Debian package's test builds the command and the bindings, from the same tarball.
        run("meson", "setup", cls.build, cls.source, f"--prefix={cls.prefix}", "--libdir=lib",
            "-Dtests=disabled", "-Dtool=disabled", "-Dintrospection=disabled")
        run("meson", "install", "-C", cls.build)

    def move_prefix(self) -> Path:
        moved = self.prefix.rename(self.scratch / "moved")
        self.addCleanup(moved.rename, self.prefix)
        return moved

    def compile(self, prefix: Path, *commands: str, libdir: str = "lib") -> Path:
        consumer = self.make_consumer()
        for command in commands:
            run("sh", "-c", command + " $(pkg-config --cflags --libs gsignal-cxx)", cwd=consumer,
                PKG_CONFIG_PATH=prefix / libdir / "pkgconfig")
        return consumer

    def check_pkg_config(self, prefix: Path, flag: str = "", libdir: str = "lib") -> None:
        consumer = self.compile(prefix, f"cc {flag} silent.c -o silent",
                                f"cc {flag} hello.c -o hello", libdir=libdir)
        self.assert_both_run_on_engine(consumer, prefix / libdir)

    def check_cmake(self, prefix: Path, libdir: str = "lib") -> None:
        build = self.make_consumer() / "build"
        run("cmake", "-GNinja", "-S", build.parent, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}",
            "-DCMAKE_EXE_LINKER_FLAGS=-Wl,--as-needed", f"-DWANTED_VERSION={VERSION}")
        run("cmake", "--build", build)
        self.assert_both_run_on_engine(build, prefix / libdir)
        self.assert_runs_on_engine(build / "silent-by-pkg-config", prefix / libdir)

    def test_is_optimized(self) -> None:
        self.assert_optimized_cxx20(self.build)

    def test_serves_pkg_config_with_and_without_as_needed(self) -> None:
        for flag in ("-Wl,--as-needed", "-Wl,--no-as-needed"):
            with self.subTest(flag):
                self.check_pkg_config(self.prefix, flag)

    def test_the_consumer_can_tell_when_it_is_not_on_the_engine(self) -> None:
        consumer = self.compile(self.prefix, "cc silent.c -o silent")
        self.assertEqual(run(consumer / "silent", GSIGNAL_MODE="off"), "stock\n")

    def test_serves_cxx_under_clang(self) -> None:
        # The suite `api` runs the same example built by the project's own compiler.
        consumer = self.compile(self.prefix, "clang++ -std=c++20 typed.cpp -o typed")
        output = run(consumer / "typed", GSIGNAL_MODE="require", GSIGNAL_VERBOSE="1")
        self.assertRegex(output, r"\A.*: attached.*\nLight on for Ada\n3 rings\n\Z")

    def test_serves_cmake(self) -> None:
        self.check_cmake(self.prefix)

    def test_refuses_cmake_a_later_version(self) -> None:
        consumer = self.make_consumer()
        result = attempt("cmake", "-S", consumer, "-B", consumer / "build",
                         f"-DCMAKE_PREFIX_PATH={self.prefix}", f"-DWANTED_VERSION={VERSION}.1")
        self.assertNotEqual(result.returncode, 0)
        self.assertIn(f"version: {VERSION}", result.stdout)

    def test_serves_meson(self) -> None:
        build = self.make_consumer() / "build"
        run("meson", "setup", build, build.parent, PKG_CONFIG_PATH=self.prefix / "lib/pkgconfig")
        run("meson", "compile", "-C", build)
        self.assert_both_run_on_engine(build, self.prefix / "lib")

    def test_serves_pkg_config_and_cmake_after_it_is_moved(self) -> None:
        moved = self.move_prefix()
        self.check_pkg_config(moved)
        self.check_cmake(moved)

    def test_works_with_a_multiarch_library_directory(self) -> None:
        prefix = self.scratch / "multiarch"
        libdir = "lib/" + run("cc", "-dumpmachine").strip()
        run("meson", "configure", self.build, f"--prefix={prefix}", f"--libdir={libdir}")
        run("meson", "install", "-C", self.build)
        self.check_pkg_config(prefix, libdir=libdir)
        self.check_cmake(prefix, libdir=libdir)

    def test_exports_exactly_the_additions_that_its_headers_declare(self) -> None:
        header = "".join(file.read_text() for file in (self.prefix / "include").rglob("*.h"))
        exports = run("nm", "--dynamic", "--defined-only", self.prefix / "lib/libgsignal.so.0")
        self.assertCountEqual(re.findall(r" (gsignal_\w+)", exports),
                              re.findall(r"^GSIGNAL_API [^(]*\b(\w+)\(", header, re.MULTILINE))

    def test_has_the_abi_of_the_baseline(self) -> None:
        run(self.source / "scripts/check-abi", self.prefix / "lib/libgsignal.so.0")

    def test_would_be_caught_losing_a_function_or_changing_a_type(self) -> None:
        baseline = self.source / "abi/baseline.xml"
        original = baseline.read_text()
        self.addCleanup(baseline.write_text, original)
        for old, new, named in (
            ("'g_signal_emit'", "'g_signal_omit'", "g_signal_omit"),
            ("name='GSIGNAL_QUEUE_LATEST' value='256'", "name='GSIGNAL_QUEUE_LATEST' value='4'", "LATEST"),
        ):
            with self.subTest(named):
                baseline.write_text(original.replace(old, new))
                result = attempt(self.source / "scripts/check-abi", self.prefix / "lib/libgsignal.so.0")
                self.assertNotEqual(result.returncode, 0)
                self.assertIn(named, result.stdout)


if __name__ == "__main__":
    main("abidiff", "clang++", "cmake", "git", "xz")
