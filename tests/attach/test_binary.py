"""What the library's file promises."""

import re
import subprocess

from programs import LIBRARY, Case, host_path


def readelf(option: str, path: str = LIBRARY) -> str:
    return subprocess.check_output(["readelf", "--wide", option, path], text=True, env={"LC_ALL": "C"})


def symbols(path: str, *, defined: bool) -> set[str]:
    rows = re.findall(r"(?:GLOBAL|WEAK|UNIQUE) +\w+ +(?:\[.*\] +)?(\w+) (\S+)", readelf("--dyn-syms", path))
    return {name for section, name in rows if (section != "UND") == defined}


def pointers_in(section: str) -> int:
    """The compiler's start-up files put one in .init_array and one in .fini_array."""
    return int(re.findall(rf"\({section}SZ\) +(\d+)", readelf("--dynamic"))[0]) // 8


class TheLibrary(Case):
    def test_exports_the_hosts_signal_functions_and_its_own_without_versions(self) -> None:
        ours = re.compile(r"g_signal_(?!group_)|g_clear_signal_handler$")
        expected = set(filter(ours.match, symbols(host_path(), defined=True)))
        exported = symbols(LIBRARY, defined=True)
        self.assertEqual(len(expected), 42)
        self.assertEqual({s for s in exported if not re.fullmatch(r"gsignal_\w+", s)}, expected)

    def test_needs_only_glib_libffi_and_the_c_library(self) -> None:
        needed = set(re.findall(r"\(NEEDED\).*\[(.*?)\.so", readelf("--dynamic")))
        self.assertIn("libgobject-2.0", needed)
        others = needed - {"libgobject-2.0", "libglib-2.0", "libffi", "libc"}
        self.assertEqual({name for name in others if not name.startswith("ld-linux")}, set())

    def test_uses_nothing_of_the_cxx_runtime(self) -> None:
        runtime = re.compile(r"_Z|__gxx_|_Unwind_|__cxa_(?!finalize)")
        self.assertEqual(list(filter(runtime.match, symbols(LIBRARY, defined=False))), [])

    def test_has_one_constructor_and_no_destructor(self) -> None:
        self.assertEqual((pointers_in("INIT_ARRAY"), pointers_in("FINI_ARRAY")), (2, 1))
        self.assertNotRegex(readelf("--dyn-syms"), "atexit")

    def test_has_its_soname_and_cannot_be_unloaded(self) -> None:
        self.assertRegex(readelf("--dynamic"), r"\(SONAME\).*\[libgsignal\.so\.0\]")
        self.assertRegex(readelf("--dynamic"), r"\(FLAGS_1\).*NODELETE")

    def test_asks_for_no_memory_that_is_both_writable_and_executable(self) -> None:
        self.assertRegex(readelf("--segments"), r"GNU_STACK.* RW ")
        self.assertNotRegex(readelf("--segments"), " RWE ")
        self.assertNotRegex(readelf("--dynamic"), "TEXTREL")
