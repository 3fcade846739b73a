"""A program that crashes, aborts or is interrupted is told of with what it was inside."""

import os
import signal
import time
from pathlib import Path

from command import (TIMEOUT, Case, Json, Word, label, marked, next_line, place, scene,
                     where)

NESTED = [("connected", "inner-connected"), ("emitted", "inner-emitted"),
          ("connected", "outer-connected"), ("emitted", "outer-emitted")]


class Ending(Case):
    def assert_places(self, places: Json, wanted: list[tuple[str, str]]) -> None:
        self.assertEqual([(one["role"], where(one)) for one in places],
                         [(role, marked(word)) for role, word in wanted])

    def ending_of(self, program: list[Word], number: int) -> Json:
        """The finding of the faulty program, once its twin has proved to have none."""
        self.assert_clean(program)
        (finding,) = self.findings([*program, "faulty"], status=-number)
        self.assertEqual((finding["kind"], finding["severity"], finding["posix_signal"]),
                         ("ended-in-signal", "error", signal.Signals(number).name))
        return finding


class Unoptimized(Ending):
    level = 0

    def play(self, name: str, number: int) -> Json:
        return self.ending_of(scene(name, level=self.level), number)

    def test_a_crash_tells_each_open_emission_from_the_innermost(self) -> None:
        finding = self.play("handler_crashes", signal.SIGSEGV)
        self.assert_places(finding["places"], [("crashed", "stored"), *NESTED])
        self.assertEqual([(label(step), step["callback"]["function"]) for step in finding["open"]],
                         [("Model::moved", "store"), ("Model::changed", "move_on")])

    def test_a_call_through_a_null_pointer_is_placed_at_the_call(self) -> None:
        finding = self.play("handler_calls_nothing", signal.SIGSEGV)
        self.assert_places(finding["places"], [("crashed", "called-nothing"), *NESTED])

    def test_a_stack_overflow_is_told(self) -> None:
        finding = self.play("handler_overflows", signal.SIGSEGV)
        self.assertIn("overflowed its stack", finding["message"])
        self.assert_places(finding["places"][1:], NESTED)

    def test_the_allocators_own_abort_is_told_and_keeps_its_message(self) -> None:
        finding = self.play("handler_frees_twice", signal.SIGABRT)
        self.assert_places(finding["places"], [("crashed", "freed-twice"), *NESTED])
        self.assertIn("double free", self.result.stderr)

    def test_a_wrecked_heap_costs_no_place(self) -> None:
        finding = self.play("handler_wrecks_the_heap", signal.SIGABRT)
        self.assert_places(finding["places"][1:], NESTED)

    def test_a_release_in_progress_is_told(self) -> None:
        finding = self.play("notifier_aborts", signal.SIGABRT)
        self.assert_places(finding["places"][1:], [("connected", "notifier-connected"),
                                                   ("released", "notifier-released")])

    def test_an_emission_that_holds_the_last_reference_is_told(self) -> None:
        finding = self.play("emission_finalizes", signal.SIGABRT)
        self.assertEqual(finding["open"][0]["state"], "dropping-last-reference")
        self.assert_places(finding["places"][1:], [("emitted", "held-last")])

    def test_the_other_threads_are_told_with_their_places(self) -> None:
        finding = self.play("two_threads_are_inside", signal.SIGABRT)
        self.assertEqual(where(place(finding, "emitted")), marked("own-emitted"))
        self.assertEqual([step["thread_name"] for step in finding["open"][1:]], ["hanging"] * 2)
        self.assert_places(finding["places"][-4:], NESTED)


class Optimized(Unoptimized):
    level = 2


class Bystanders(Ending):
    def test_a_crash_after_an_emission_was_left_by_a_jump_is_no_finding(self) -> None:
        self.assertEqual(self.findings(scene("crash_is_outside", True), status=-signal.SIGSEGV), [])

    def test_the_program_sees_default_actions_and_its_own_handler_runs_first(self) -> None:
        finding = self.ending_of(scene("program_handles_its_crash"), signal.SIGSEGV)
        self.assertEqual((self.result.stdout, where(place(finding, "crashed"))),
                         ("own handler\n", marked("stored")))

    def test_a_debugger_gets_the_crash_once(self) -> None:
        result = self.run_command("check", "--", "gdb", "-q", "-nx", "-batch", "-ex", "run",
                                        "-ex", "continue", "--args", *scene("handler_crashes", True))
        self.assertRegex(result.stdout,
                         r"(?s)received signal SIGSEGV(?!.*received).*terminated with signal")

    def interrupt(self, program: list[Word], number: int) -> Json:
        process = self.start("check", "--json", "out.json", "--error-exitcode", "9", "--", *program)
        self.assertEqual(next_line(process.stdout), "ready\n")
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        (child,) = [one for one in children
                    if Path(f"/proc/{one}/comm").read_text().startswith("scenes")]
        while Path(f"/proc/{child}/stat").read_text().split()[2] != "S":
            time.sleep(0.01)
        os.kill(int(child), number)
        self.assertEqual(process.wait(TIMEOUT), -number)
        return self.read_json()["findings"]

    def test_an_interrupt_of_a_handler_that_hangs_is_a_warning(self) -> None:
        (finding,) = self.interrupt(scene("handler_waits", True), signal.SIGTERM)
        self.assertEqual(finding["severity"], "warning")
        self.assert_places(finding["places"][1:], NESTED)

    def test_after_sigkill_the_mirror_tells_the_handlers_and_their_connects(self) -> None:
        (finding,) = self.interrupt(scene("handler_waits", True), signal.SIGKILL)
        self.assert_places(finding["places"][1:], NESTED[::2])

    def test_an_interrupt_of_a_dialog_or_of_an_applications_work_is_no_finding(self) -> None:
        for name, number in [("handler_waits", signal.SIGTERM), ("handler_waits", signal.SIGKILL),
                             ("application_works", signal.SIGTERM)]:
            with self.subTest((name, number)):
                self.assertEqual(self.interrupt(scene(name), number), [])
