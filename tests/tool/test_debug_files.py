"""Where names come from: build ids, debug files, debuginfod, and what is said when they are missing."""

import re
import shutil
import subprocess
from pathlib import Path

from command import ROOT, Case, Json, Word, place, report_program, scene

SOURCE = ROOT / "tests/reports/wrong_signature.c"


class DebugFiles(Case):
    def shell(self, *words: Word) -> str:
        return subprocess.run(words, cwd=self.directory, check=True, capture_output=True,
                              text=True).stdout

    def split(self, name: str) -> str:
        """Makes `app`, which is stripped, and its debug file `symbols`. Returns their build id."""
        self.shell("objcopy", "--only-keep-debug", *report_program(name), "symbols")
        self.shell("strip", "-o", "app", *report_program(name))
        (build_id,) = re.findall(r"Build ID: (\w+)", self.shell("readelf", "-n", "app"))
        return str(build_id)

    def install(self, path: str) -> None:
        (self.directory / path).parent.mkdir(parents=True)
        shutil.copy(self.directory / "symbols", self.directory / path)

    def report(self, *options: str) -> Json:
        self.result = self.run_command("report", "run", "--json", "out.json", *options)
        self.assertEqual(self.result.returncode, 0, self.result.stderr)
        return self.read_json()["findings"]

    def test_missing_debug_information_is_told_once_with_the_way_to_get_it(self) -> None:
        build_id = self.split("stale_user_data")
        for mode in ["profile", "check"]:
            document = self.observe(mode, ["./app"])
            self.assertEqual(document["missing_debug_information"],
                             [{"library": str(self.directory / "app"), "build_id": build_id}])
            self.assertEqual(self.result.stderr.count(build_id), 1)
            self.assertIn("DEBUGINFOD_URLS", self.result.stderr)
        self.assertEqual(place(document["findings"][0], "connected")["build_id"], build_id)
        self.assertEqual(self.observe("check", report_program("stale_user_data"))
                         ["missing_debug_information"], [])

    def test_a_stripped_program_is_named_later_from_its_debug_file_alone(self) -> None:
        build_id = self.split("stale_user_data")
        (finding,) = self.findings(["./app"], "--save", "run")
        self.assertNotIn("line", place(finding, "connected"))
        (self.directory / "app").unlink()
        self.install(f"debug/.build-id/{build_id[:2]}/{build_id[2:]}.debug")
        (finding,) = self.report("--debug-dir", "debug", "--save", "named")
        self.assertEqual((place(finding, "connected")["line"], finding["callback"]["function"]),
                         (35, "on_model_changed"))
        self.assertNotIn("is missing", self.result.stderr)
        self.assertEqual(self.run_command("report", "named").stderr, self.result.stderr)

    def test_signatures_are_checked_later_too(self) -> None:
        build_id = self.split("wrong_signature")
        self.assertEqual(self.findings(["./app"], "--save", "run"), [])
        self.assertIn("signatures unchecked", self.result.stderr)
        self.install(f"debug/.build-id/{build_id[:2]}/{build_id[2:]}.debug")
        self.assertEqual(len(self.report("--debug-dir", "debug")), 2)
        self.assertEqual(len(self.findings(["./app"], "--debug-dir", "debug")), 2)

    def test_a_debug_file_of_another_build_is_not_used(self) -> None:
        build_id = self.split("stale_user_data")
        self.shell("objcopy", "--only-keep-debug", *report_program("wrong_signature"), "symbols")
        self.install(f"debug/.build-id/{build_id[:2]}/{build_id[2:]}.debug")
        (finding,) = self.findings(["./app"], "--debug-dir", "debug")
        self.assertNotIn("line", place(finding, "connected"))

    def test_a_debug_directory_that_is_not_there_is_refused(self) -> None:
        self.assert_refused(["check", "--debug-dir", "absent"], "cannot read absent")

    def test_debuginfod_is_asked_once_the_program_has_ended(self) -> None:
        build_id = self.split("stale_user_data")
        self.install(f"server/buildid/{build_id}/debuginfo")
        variables = {"DEBUGINFOD_URLS": (self.directory / "server").as_uri(),
                     "DEBUGINFOD_CACHE_PATH": str(self.directory / "cache")}
        result = self.run_command("check", "--json", "out.json", "sh", "-c",
                                  './app; ls; echo "$DEBUGINFOD_URLS"', env=variables)
        self.assertNotIn("cache", result.stdout)
        self.assertIn(variables["DEBUGINFOD_URLS"], result.stdout)
        self.assertRegex(result.stderr, r"(?s)app\+0x.*downloaded debug information for app.*\.c:35")
        (finding,) = self.read_json()["findings"]
        self.assertEqual(place(finding, "connected")["line"], 35)

    def compile(self, *flags: str) -> None:
        gobject = self.shell("pkg-config", "--cflags", "--libs", "gobject-2.0").split()
        self.shell("cc", "-g", *flags, SOURCE, "-o", "app", *gobject)

    def assert_read_or_told(self, reason: str) -> None:
        """A newer libdw may be able to read it. Silence is what must not happen."""
        document = self.observe("check", ["./app"])
        if len(document["findings"]) != 2:
            (warning,) = document["warnings"]
            self.assertRegex(warning, f"app has debug information that cannot be read.*{reason}")

    def test_debug_information_that_cannot_be_read_is_a_warning(self) -> None:
        self.compile()
        self.shell("objcopy", "--compress-debug-sections=zstd", "app")
        self.assert_read_or_told("zstd")
        self.shell("objcopy", "--only-keep-debug", "app", "app.debug")
        self.shell("objcopy", "-S", "--add-gnu-debuglink=app.debug", "app")
        self.assert_read_or_told("zstd")

    def test_split_debug_information_is_read_or_else_a_warning(self) -> None:
        self.compile("-gsplit-dwarf", "-gdwarf-4")
        self.assertEqual(len(self.findings(["./app"])), 2)
        self.shell("dwp", "-e", "app")
        for part in self.directory.glob("*.dwo"):
            part.unlink()
        self.assert_read_or_told(r"\.dwp")

    def make_plugins(self, *flags: str) -> None:
        for name in ["alpha", "bravo"]:
            source = Path(self.directory / f"{name}.c")
            source.write_text(f"int {name}(void) {{ return 1; }}\n")
            self.shell("cc", "-g", "-shared", "-fPIC", *flags, source, "-o", f"{name}.so")

    def test_calls_go_to_the_plugin_that_is_loaded_now(self) -> None:
        self.make_plugins()
        rows = self.observe("profile", scene("swaps_plugins"))["handlers"]
        self.assertEqual({(row["callback"]["function"], row["kind"]): row["calls"] for row in rows},
                         {("alpha", "handler"): 1, ("alpha", "hook"): 1,
                          ("bravo", "handler"): 1000, ("bravo", "hook"): 1000})

    def test_a_library_that_was_replaced_gives_offsets_and_a_warning(self) -> None:
        for build_id in ["sha1", "none"]:
            with self.subTest(build_id):
                self.make_plugins(f"-Wl,--build-id={build_id}")
                document = self.observe("profile", scene("plugin_is_rebuilt"))
                self.assertEqual([row["callback"].get("function") for row in document["handlers"]],
                                 [None, None])
                self.assertRegex(document["warnings"][0], "alpha.so .* replaced")
