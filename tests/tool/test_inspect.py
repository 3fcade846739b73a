"""gsignal inspect, on programs that are idle, hung or busy."""

import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

from command import GSIGNAL, TIMEOUT, Case, Json, label, marked, next_line, place, scene, where

NOBODY = 65534


def lines_of(document: Json) -> dict[str, tuple[int, tuple[str, int]]]:
    return {label(row): (row["live"], where(row["connected"])) for row in document["handlers"]}


class Inspected(Case):
    def launch(self, name: str, faulty: bool = False, mode: str = "census", level: int = 0) -> int:
        """The id of the process that speaks first."""
        self.command = self.start(mode, "--", *scene(name, faulty, level), start_new_session=True)
        self.addCleanup(self.end_group, self.command.pid)
        return int(next_line(self.command.stdout).split()[1])

    @staticmethod
    def end_group(leader: int) -> None:
        try:
            # The command removes its working file.
            os.killpg(leader, signal.SIGTERM)
            os.killpg(leader, signal.SIGCONT)
            os.waitpid(leader, 0)
        except (ProcessLookupError, ChildProcessError):
            pass

    def show_dialog(self) -> None:
        assert self.command.stdin
        print(file=self.command.stdin, flush=True)
        next_line(self.command.stdout)

    def inspect(self, process: int, *options: str) -> Json:
        self.result = self.run_command("inspect", str(process), "--json", "out.json", *options)
        self.assertEqual(self.result.returncode, 0, self.result.stderr)
        return self.read_json()

    def assert_fails(self, message: str, *words: str | int) -> None:
        result = self.run_command("inspect", *map(str, words))
        self.assertRegex(result.stderr, rf"\Agsignal: .*{message}.*\n\Z")
        self.assertEqual(result.returncode, 125)

    def hang(self, faulty: bool = False, mode: str = "census") -> int:
        process = self.launch("hangs_in_handlers", faulty, mode)
        next_line(self.command.stdout)
        deadline = time.monotonic() + TIMEOUT
        while "State:\tS" not in Path(f"/proc/{process}/status").read_text():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)
        return process


class Handlers(Inspected):
    def test_either_id_gives_the_live_handlers_under_each_command(self) -> None:
        for mode in ["check", "census", "profile", "trace"]:
            program = self.launch("shows_dialogs", mode=mode)
            for process in [program, self.command.pid]:
                with self.subTest(mode=mode, is_program=process == program):
                    document = self.inspect(process)
                    self.assertEqual(lines_of(document), {"Model::saved": (3, marked("from-the-start"))})
                    self.assertEqual(([one["id"] for one in document["processes"]], document["threads"]),
                                     ([program], []))
                    self.assertRegex(self.result.stderr,
                                     r"3 live handlers\n.*\n +3 +1 +Model::saved +count_call +shows_dialogs .*\n"
                                     r"gsignal: no thread is inside an emission\n")

    def test_a_mark_shows_what_a_dialog_has_left(self) -> None:
        for faulty in [True, False]:
            program = self.launch("shows_dialogs", faulty)
            self.show_dialog()
            self.inspect(program, "--mark")
            self.assertIn("a mark is set", self.result.stderr)
            self.show_dialog()
            self.show_dialog()
            left = {"Model::changed::theme": (2, marked("left-behind")), "Model::saved": (2, marked("holds-dialog"))}
            self.assertEqual(lines_of(self.inspect(self.command.pid, "--since-mark", "--mark")), left if faulty else {})
            self.assertEqual(self.inspect(program, "--since-mark")["handlers"], [])
            self.assertIn("0 live handlers connected since the mark", self.result.stderr)

    def test_filters_and_top_choose_the_rows(self) -> None:
        program = self.launch("shows_dialogs", faulty=True)
        self.show_dialog()
        for option in [("--signal", "changed"), ("--callback", "on_th*")]:
            self.assertEqual(list(lines_of(self.inspect(program, *option))), ["Model::changed::theme"])
        self.inspect(program, "--top", "1")
        self.assertRegex(self.result.stderr, r"5 live handlers\n.*\n +3 .*\n +\.\.\. and 2 more")

    def test_a_childs_id_leaves_its_parent_out(self) -> None:
        worker = self.launch("has_a_worker")
        document = self.inspect(worker)
        self.assertEqual(list(lines_of(document)), ["Model::saved"])
        self.assertRegex(document["warnings"][0], "the handlers that it inherited are not listed")
        self.assertEqual(set(lines_of(self.inspect(self.command.pid))), {"Model::saved", "Model::moved"})


class Emissions(Inspected):
    def test_each_thread_of_a_hung_program_shows_what_it_is_inside(self) -> None:
        program = self.hang()
        os.kill(program, signal.SIGSTOP)
        main, mover = self.inspect(program)["threads"]
        self.assertEqual([(level["kind"], label(level)) for level in main["levels"]],
                         [("emission", "Model::saved"), ("class", "Model::saved"),
                          ("emission", "Model::changed"), ("handler", "Model::changed")])
        self.assertEqual((main["id"], where(main["levels"][-1]["connected"])), (program, marked("sleeper")))
        self.assertEqual((mover["name"], where(mover["levels"][-1]["connected"])), ("mover", marked("locker")))
        self.assertRegex(self.result.stderr, r"\n +Model::changed +0x\w+ +handler sleep_long +hangs_in_handlers .*"
                                             r"\n +Model::saved +0x\w+ +class handler model_saved\n")

    def test_a_saved_inspection_gives_the_same_report(self) -> None:
        program = self.hang(faulty=True, mode="profile")
        document = self.inspect(program, "--leaks", "--mark", "--save", "moment.gsignal")
        self.assertGreater(document["threads"][0]["levels"][-1]["elapsed_ns"], 0)
        again = self.run_command("report", "moment.gsignal", "--json", "again.json")
        self.assertEqual((again.stderr, self.read_json("again.json")), (self.result.stderr, document))
        self.assertIn("gsignal inspect, which has no option --graph",
                      self.run_command("report", "moment.gsignal", "--graph", "x").stderr)


class Leaks(Inspected):
    def show_several_dialogs(self) -> None:
        """The stack may have stale pointers to the last one or two."""
        for _ in range(5):
            self.show_dialog()

    def assert_cycle(self, process: int, is_there: bool) -> None:
        document = self.inspect(process, "--leaks")
        self.assertEqual(document["warnings"], [])
        self.assertEqual([(finding["kind"], where(place(finding, "connected"))) for finding in document["findings"]],
                         [("reference-cycle", marked("holds-dialog"))] if is_there else [])

    def test_an_idle_program_is_searched_and_reads_on(self) -> None:
        for faulty in [True, False]:
            program = self.launch("shows_dialogs", faulty)
            for _ in range(2):
                self.show_several_dialogs()
                self.assert_cycle(program, faulty)
            self.assertEqual(os.listdir(f"/proc/{program}/task"), [str(program)])

    def test_a_hung_program_is_searched_and_sleeps_on(self) -> None:
        program = self.hang(faulty=True)
        for _ in range(2):
            self.assert_cycle(program, True)
        self.command.terminate()
        self.assertEqual(self.command.communicate(timeout=TIMEOUT)[0], "")

    def test_a_busy_program_is_searched_and_goes_on(self) -> None:
        program = self.launch("never_rests", faulty=True)
        self.assert_cycle(program, True)
        before = self.inspect(program)["processes"][0]["connections"]
        self.assertGreater(self.inspect(program)["processes"][0]["connections"], before)

    def test_the_runs_own_report_is_not_changed(self) -> None:
        program = self.launch("shows_dialogs", faulty=True, mode="check")
        self.show_several_dialogs()
        self.assert_cycle(program, True)
        report = self.command.communicate(timeout=TIMEOUT)[1]
        self.assertEqual(re.findall(r"reference-cycle:|came up|\d+ findings?", report),
                         ["reference-cycle:", "1 finding"])

    def test_a_program_that_cannot_be_asked_is_not_called_clean(self) -> None:
        document = self.inspect(self.launch("ignores_requests"), "--leaks")
        self.assertRegex(document["warnings"][0], "could not be searched for leaks: .* ignores SIGURG")
        self.assertFalse(document["checked"]["complete"])
        self.assertNotIn("no findings", self.result.stderr)


class Refusals(Inspected):
    def test_any_other_process_is_told_how_to_start(self) -> None:
        advice = "was not started under gsignal check.*Start it with: gsignal census -- PROGRAM"
        self.assert_fails(advice, os.getpid())
        self.assert_fails(advice, self.launch("shows_dialogs", mode="run"))

    def test_wrong_usage_changes_no_file(self) -> None:
        (self.directory / "old.json").write_text("kept")
        self.assert_fails("takes one PID")
        self.assert_fails("a whole number", "gedit")
        self.assert_fails("there is no process", 2**31 - 1)
        self.assert_fails("no mark has been set", self.launch("shows_dialogs"), "--since-mark", "--json", "old.json")
        self.assertEqual((self.directory / "old.json").read_text(), "kept")

    def test_only_the_user_who_started_it_may(self) -> None:
        program = self.launch("shows_dialogs")
        (shared,) = set(re.findall(r"/.*/shared$", Path(f"/proc/{program}/maps").read_text(), re.M))
        self.assertEqual([path.stat().st_mode & 0o77 for path in [Path(shared), Path(shared).parent]], [0, 0])
        if os.geteuid() == 0:  # Nobody else can be a second user.
            self.directory.chmod(0o755)
            result = subprocess.run([shutil.copy(GSIGNAL, self.directory), "inspect", str(program)], user=NOBODY,
                                    capture_output=True, text=True, timeout=TIMEOUT, check=False)
            self.assertIn("another user's", result.stderr)
            os.chown(shared, NOBODY, NOBODY)
            self.assert_fails("another user's", program)
