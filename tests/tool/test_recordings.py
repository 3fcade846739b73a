"""--save and gsignal report."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Sequence

from command import ROOT, TIMEOUT, Case, GSIGNAL, Word, next_line, place, scene

RELEASED = ROOT / "tests/tool/released"


class Recordings(Case):
    def assert_same_again(self, mode: str, program: Sequence[Word], *options: str,
                          files: Sequence[str] = ("--json",)) -> None:
        """The recording is opened when the program's file has gone, as on another machine."""
        copy = shutil.copy(program[0], self.directory / "app")
        outputs = ["-o", *files]
        self.run_command(mode, "--save", "run", *options,
                         *(word for name in outputs for word in (name, f"./live{name}")),
                         copy, *program[1:])
        os.unlink(copy)
        result = self.run_command("report", "run",
                                  *(word for name in outputs for word in (name, f"./again{name}")))
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        for name in outputs:
            live = (self.directory / f"live{name}").read_bytes()
            self.assertTrue(live)
            self.assertEqual((self.directory / f"again{name}").read_bytes(), live, name)

    def test_check_gives_the_same_report_again(self) -> None:
        for name in ["view_dies", "handlers_pile_up", "model_holds_itself_through_a_wrapper",
                     "ids_go_stale", "names_are_misspelled", "names_are_hostile", "forks",
                     "models_push_each_other", "callbacks_do_not_fit", "disconnect_overlaps",
                     "worker_emits", "property_comes_later", "crashes_in_a_handler"]:
            with self.subTest(name):
                self.assert_same_again("check", scene(name, True, 2), "--main-thread", "Panel",
                                       files=["--json", "--gen-suppressions"])

    def test_profile_gives_the_same_report_again(self) -> None:
        for name in ["known_work", "interrupted_in_a_handler", "hostile_detail_is_emitted"]:
            with self.subTest(name):
                self.assert_same_again("profile", scene(name), files=["--json", "--trace", "--graph"])

    def test_census_gives_the_same_report_again(self) -> None:
        self.assert_same_again("census", scene("interrupted_in_a_handler"), "--every", "0.02")

    def test_an_interrupted_run_is_saved(self) -> None:
        process = self.start("check", "--save", "run", "--", *scene("hangs"))
        next_line(process.stdout)
        process.terminate()
        self.assertEqual(process.wait(TIMEOUT), -signal.SIGTERM)
        self.assertRegex(self.run_command("report", "run").stderr, "(?s)dead-detail.*Terminated")

    def test_options_apply_to_the_report_and_not_to_the_recording(self) -> None:
        (self.directory / "all").write_text("*\n")
        (self.directory / "one").write_text("* signal=*titel\n")
        self.findings(scene("details_are_misspelled", True), "--suppressions", "all", "--save", "run")
        for options, status, summary in [
            ("", 0, "2 findings"),
            ("--error-exitcode 9", 9, "2 findings"),
            ("--suppressions one", 0, "1 finding, 1 suppressed"),
            ("--suppressions all --error-exitcode 9", 0, "no findings, 2 suppressed"),
        ]:
            result = self.run_command("report", *options.split(), "run")
            self.assertEqual(result.returncode, status)
            self.assertIn(f"gsignal: {summary}", result.stderr)

    def assert_not_read(self, words: Sequence[str], message: str) -> None:
        (self.directory / "kept").write_text("kept")
        result = self.run_command("report", "-o", "kept", *words)
        self.assertRegex(result.stderr, rf"\Agsignal: .*{message}.*\n\Z")
        self.assertEqual((result.returncode, (self.directory / "kept").read_text()), (125, "kept"))

    def test_wrong_usage_is_refused_and_loses_nothing(self) -> None:
        self.observe("profile", scene("known_work"), "--save", "run")
        for words, message in [(["--"], "takes one RECORDING"), (["run", "run"], "takes one"),
                               (["absent"], "No such file"), (["."], "Is a directory"),
                               (["out.json"], "not a recording"),
                               (["run", "--error-exitcode", "1"], "recorded by gsignal profile"),
                               (["run", "--trace", "trace"], "has no trace"),
                               (["run", "--json", "run"], "something else too")]:
            with self.subTest(words):
                self.assert_not_read(words, message)
        self.assertEqual(self.run_command("report", "run").returncode, 0)

    def test_a_file_that_is_truncated_damaged_newer_or_too_large_gets_a_clear_error(self) -> None:
        self.observe("check", scene("view_dies", True), "--save", "run")
        whole = (self.directory / "run").read_bytes()
        for content, message in [(b"", "is empty"), (whole[:10], "truncated"),
                                 (whole[:30], "truncated"), (whole[:-1], "truncated"),
                                 (whole + b"\n", "damaged"),
                                 (whole[:200] + bytes([whole[200] ^ 1]) + whole[201:], "damaged"),
                                 (whole[:18] + b"\2" + whole[19:], "version 2.*newer")]:
            with self.subTest(message):
                (self.directory / "bad").write_bytes(content)
                self.assert_not_read(["bad"], message)
        (self.directory / "bad").write_bytes(whole)
        os.truncate(self.directory / "bad", 1 << 36)
        self.assert_not_read(["bad"], "larger than 512 MiB")

    def test_a_row_takes_less_than_a_kilobyte_to_open(self) -> None:
        is_long = os.environ.get("GSIGNAL_TEST_LONG") == "1"
        rows = 1_000_000 if is_long else 100_000
        self.run_command("census", "--save", "run", *scene("has_many_rows", is_long))
        with subprocess.Popen([GSIGNAL, "report", "run", "-o", "text"], cwd=self.directory) as process:
            usage = os.wait4(process.pid, 0)[2]
        self.assertIn(f": {rows} live handlers", (self.directory / "text").read_text())
        self.assertLess(usage.ru_maxrss, rows)  # In KiB.

    def test_recordings_of_each_released_version_open_whole(self) -> None:
        for path in sorted(RELEASED.glob("*.gsignal")):
            with self.subTest(path.name):
                result = self.run_command("report", path, "--json", "out.json")
                self.assertEqual(result.returncode, 0, result.stderr)
                document = self.read_json()
                if path.name.startswith("check"):
                    finding = document["findings"][0]
                    self.assertEqual((finding["kind"], place(finding, "object died")["line"]),
                                     ("dead-user-data", 38))
                elif path.name.startswith("profile"):
                    self.assertEqual(sum(row["calls"] for row in document["handlers"]), 42)
                else:
                    self.assertEqual([row["live"] for row in document["handlers"]], [3, 500])
        self.assertEqual(len(list(RELEASED.glob("*-1.gsignal"))), 3)

    def test_the_manual_lists_every_column(self) -> None:
        manual = (ROOT / "docs/recordings.md").read_text()
        schema = (ROOT / "src/tool/model/schema.hpp").read_text()
        for prefix, member in re.findall(r'"(\w+)\.(\w+)"', schema):
            self.assertRegex(manual, rf"\| `{prefix}` \|.*`{member}`")
        for table in re.findall(r'a\("(\w+)"', schema):
            self.assertIn(f"`{table}`", manual)
