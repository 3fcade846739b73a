"""The Debian packages, built from the release tarball.

dpkg installs them under a scratch root that knows of the machine's packages, so it checks their
dependencies and the machine itself is never changed.
"""

import json
import os
import shutil

from outside import ROOT, VERSION, Outside, Word, attempt, main, run, skip

PACKAGES = ["gir1.2-gsignal-0", "gsignal", "libgsignal-dev", "libgsignal0", "python3-pytest-gsignal"]
SANDBOX = ROOT / "tests/support/sandbox.py"


class TheDebianPackages(Outside):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        # Debug symbols would take a third of the time, for packages that are not tested.
        run("dpkg-buildpackage", "--build=binary", "--no-sign", cwd=cls.unpack_tarball(),
            DEB_BUILD_OPTIONS="noautodbgsym", DEB_CXXFLAGS_STRIP="-g")

    def setUp(self) -> None:
        self.root = self.scratch / self.id()
        database = self.root / "var/lib/dpkg"
        for directory in ("info", "updates"):
            (database / directory).mkdir(parents=True)
        shutil.copy("/var/lib/dpkg/status", database)
        self.dpkg("--install", *(next(self.scratch.glob(f"{name}_{VERSION}_*.deb")) for name in PACKAGES))
        self.libdir = self.root / "usr/lib" / run("dpkg-architecture", "-qDEB_HOST_MULTIARCH").strip()

    def dpkg(self, *arguments: Word) -> None:
        run("dpkg", f"--root={self.root}", f"--log={os.devnull}", "--force-not-root", *arguments,
            PATH=os.environ["PATH"] + ":/usr/sbin:/sbin")

    def test_the_command_finds_a_bug(self) -> None:
        program, report = self.scratch / "buggy", self.scratch / "report.json"
        run("cc", "-g", ROOT / "tests/reports/stale_handler_id.c", "-o", program,
            *run("pkg-config", "--cflags", "--libs", "gobject-2.0").split())
        run(self.root / "usr/bin/gsignal", "check", "--json", report, "--", program)
        kinds = {finding["kind"] for finding in json.loads(report.read_text())["findings"]}
        self.assertEqual(kinds, {"bad-handler-id"})

    def test_the_manual_and_the_completion_are_installed(self) -> None:
        for name in ("man/man1/gsignal.1.gz", "bash-completion/completions/gsignal"):
            self.assertTrue((self.root / "usr/share" / name).is_file(), name)

    def test_gdb_finds_the_helpers_beside_the_librarys_path(self) -> None:
        library = (self.libdir / "libgsignal.so.0").resolve()
        scripts = self.root / "usr/share/gdb/auto-load" / self.libdir.relative_to(self.root)
        self.assertIn("List the handlers", run("gdb", "-nx", "-batch", "-x", scripts / f"{library.name}-gdb.py",
                                               "-ex", "help gsignal handlers"))

    def test_a_program_builds_against_the_development_files(self) -> None:
        consumer = self.make_consumer()
        flags = run("pkg-config", "--cflags", "--libs", "gsignal-cxx", PKG_CONFIG_PATH=self.libdir / "pkgconfig")
        self.assertNotIn("rpath", flags)
        # These variables stand in for the directories that are searched by default.
        for name in ("silent", "hello"):
            run("cc", f"{name}.c", "-o", name, *flags.split(), cwd=consumer,
                CPATH=self.root / "usr/include", LIBRARY_PATH=self.libdir)
        self.assert_both_run_on_engine(consumer, self.libdir, LD_LIBRARY_PATH=self.libdir)

    def test_pytest_finds_the_plugin_and_the_typelib(self) -> None:
        output = run(SANDBOX, "--", self.root / "usr/bin/gsignal", "run", "--", "/usr/bin/python3", "-B", "-m", "pytest",
                     "-p", "pytest_gsignal", "-p", "no:cacheprovider", ROOT / "examples/test_store.py",
                     GI_TYPELIB_PATH=self.libdir / "girepository-1.0",
                     PYTHONPATH=self.root / "usr/lib/python3/dist-packages")
        self.assertIn("2 passed", output)

    def test_a_vala_program_builds_against_the_development_files(self) -> None:
        self.assertTrue((self.root / "usr/share/gir-1.0/Gsignal-0.gir").is_file())
        program = self.scratch / "spy"
        run("valac", "--pkg=gsignal-cxx", f"--vapidir={self.root}/usr/share/vala/vapi", "-o", program,
            ROOT / "examples/spy.vala", cwd=self.scratch, PKG_CONFIG_PATH=self.libdir / "pkgconfig",
            CPATH=self.root / "usr/include", LIBRARY_PATH=self.libdir)
        self.assertIn("Left: Door", run(program, LD_LIBRARY_PATH=self.libdir))

    def test_removing_them_leaves_nothing(self) -> None:
        self.assertTrue((self.root / "usr").exists())
        self.dpkg("--remove", *PACKAGES)
        self.assertEqual([path.name for path in self.root.iterdir()], ["var"])


if __name__ == "__main__":
    if not shutil.which("dpkg-checkbuilddeps"):
        skip("this is not a Debian system with dpkg-dev")
    if (unmet := attempt("dpkg-checkbuilddeps", cwd=ROOT)).returncode != 0:
        skip(unmet.stdout)
    main("git", "xz")
