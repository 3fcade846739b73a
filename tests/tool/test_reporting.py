"""How findings reach the user: the report, its JSON, and the options that act on them."""

import json
import os
import pty
import shutil
import signal
import subprocess
import time

from command import (ENVIRONMENT, HOSTILE_AS_TEXT, HOSTILE_IN_JSON, ROOT, TIMEOUT, Case,
                     next_line, place, report_program, scene)

STALE = report_program("stale_user_data")


class Reporting(Case):
    def kinds(self) -> list[str]:
        return [finding["kind"] for finding in self.read_json()["findings"]]

    def test_the_manual_shows_a_real_report(self) -> None:
        result = self.run_command("check", "--", *STALE)
        self.assertIn(f"\n{result.stderr}```", (ROOT / "docs/findings.md").read_text())
        self.assertEqual(result.stdout, "calls with a finalized view: 1\n")

    def test_output_takes_the_report_off_stderr(self) -> None:
        expected = self.run_command("check", "--", *STALE).stderr
        result = self.run_command("check", "--output", "report-%p.txt", "--", *STALE)
        (report,) = self.directory.glob("report-[0-9]*.txt")
        self.assertEqual((result.stderr, report.read_text()), ("", expected))

    def test_a_dash_is_stdout(self) -> None:
        result = self.run_command("check", "--json", "-", "--", "true")
        self.assertEqual((json.loads(result.stdout)["findings"], os.listdir(self.directory)),
                         ([], []))

    def test_a_stripped_program_gets_its_library_and_offset(self) -> None:
        stripped = self.directory / "stripped"
        subprocess.run(["strip", "-o", stripped, *STALE], check=True)
        (named,) = self.findings(STALE)
        (finding,) = self.findings([stripped])
        site = place(finding, "connected")
        self.assertEqual((site["library"], site["offset"], site.get("file")),
                         (str(stripped), place(named, "connected")["offset"], None))
        self.assertIn(f"stripped+{site['offset']}", self.result.stderr)

    def test_without_debug_information_no_signature_is_judged(self) -> None:
        subprocess.run(["strip", "--strip-debug", "-o", self.directory / "bare",
                        *report_program("wrong_signature")], check=True)
        self.assert_clean(["./bare"])

    def test_separate_debug_information_is_read(self) -> None:
        shutil.copy(STALE[0], self.directory / "app")
        for words in ["--only-keep-debug app app.debug", "-S --add-gnu-debuglink=app.debug app"]:
            subprocess.run(["objcopy", *words.split()], cwd=self.directory, check=True)
        self.assertEqual(place(self.findings(["./app"])[0], "connected")["line"], 35)

    def test_error_exitcode_applies_only_to_findings(self) -> None:
        self.findings(STALE, "--error-exitcode", "42", status=42)
        self.findings(["sh", "-c", "exit 3"], "--error-exitcode", "42", status=3)

    def test_abort_stops_the_program_before_the_fault(self) -> None:
        no_core = ["sh", "-c", 'ulimit -c 0; exec "$@"', "sh"]
        for name in ["stale_user_data", "wrong_signature"]:
            findings = self.findings([*no_core, *report_program(name)], "--abort",
                                     status=-signal.SIGABRT)
            self.assertEqual((len(findings), self.result.stdout), (1, ""))

    def test_json_is_written_when_the_program_crashes_or_is_killed(self) -> None:
        for faulty, number in [(False, signal.SIGSEGV), (True, signal.SIGKILL)]:
            document = self.observe("check", scene("crashes_in_a_handler", faulty), status=-number)
            self.assertEqual(self.kinds(), ["dead-detail", "ended-in-signal"])
            self.assertIn("ended by a signal", document["warnings"][0])

    def test_json_is_written_when_the_run_is_interrupted(self) -> None:
        for number in [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]:
            for send in [os.kill, os.killpg]:
                process = self.start("check", "--json", "out.json", "--", *scene("hangs"),
                                     start_new_session=True,
                                     preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
                self.assertEqual(next_line(process.stdout), "ready\n")
                send(process.pid, number)
                self.assertEqual(process.wait(TIMEOUT), -number)
                self.assertEqual(self.kinds(), ["dead-detail"])

    def test_a_program_may_exit_from_a_signal_handler(self) -> None:
        for _ in range(5):
            self.findings(scene("exits_from_a_signal_handler"), status=signal.SIGALRM)
            self.assertEqual(self.kinds(), ["dead-detail"])

    def test_json_is_current_even_if_the_command_is_killed(self) -> None:
        process = self.start("check", "--json", "out.json", "--", *scene("hangs"),
                             env=ENVIRONMENT | {"TMPDIR": str(self.directory)})
        self.assertEqual(next_line(process.stdout), "ready\n")
        deadline = time.monotonic() + TIMEOUT
        while "dead-detail" not in (self.directory / "out.json").read_text():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)
        process.kill()
        self.assertEqual(process.communicate(timeout=TIMEOUT)[0],
                         "")  # The program has gone with it.
        self.assertEqual(self.kinds(), ["dead-detail"])

    def test_a_program_that_closes_its_descriptors_is_still_reported(self) -> None:
        self.assertEqual(len(self.findings(scene("closes_descriptors"))), 1)
        self.assertIn("dead-detail", self.result.stderr)

    def test_hostile_names_stay_text(self) -> None:
        program = self.directory / 'a"\33[31m\nb'
        shutil.copy(scene("")[0], program)
        (finding,) = self.findings([program, "names_are_hostile"])
        self.assertEqual((finding["detail"], finding["process"]["name"]),
                         (HOSTILE_IN_JSON, program.name))
        self.assertIn(f"Model::notify::{HOSTILE_AS_TEXT}: ", self.result.stderr)
        self.assertNotRegex(self.result.stderr, "[\0-\t\v-\x1f\u202e]")

    def on_terminal(self, **variables: str) -> str:
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        process = self.start("check", "--", *STALE, stderr=theirs,
                             env=ENVIRONMENT | {"TERM": "xterm"} | variables)
        self.assertEqual(process.wait(TIMEOUT), 0)
        return os.read(ours, 4096).decode()

    def test_colour_is_for_terminals_that_want_it(self) -> None:
        self.assertIn("gsignal: \33[1;31mdead-user-data\33[0m", self.on_terminal())
        self.assertIn("gsignal: dead-user-data: on_", self.on_terminal(NO_COLOR="1"))
        self.assertIn("gsignal: dead-user-data: on_", self.on_terminal(TERM="dumb"))

    def test_a_file_that_cannot_take_the_report_is_an_error(self) -> None:
        result = self.run_command("check", "--json", "/dev/full", "--", "true")
        self.assertEqual(result.returncode, 125)
        self.assertIn("cannot write /dev/full: No space left", result.stderr)
