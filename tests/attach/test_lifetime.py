"""Signals where threads, processes and stack frames end."""

from programs import Case, run


class Emission(Case):
    def assert_as_on_stock(self, steps: str = "", early: str = "") -> None:
        expected = self.on_stock(steps, early=early).replace("GLib", "libgsignal")
        self.assert_prints(run(steps, early=early), expected)

    def test_works_from_atexit(self) -> None:
        self.assert_as_on_stock("atexit")

    def test_works_from_an_exit_handler_older_than_the_library(self) -> None:
        self.assert_as_on_stock(early="atexit")

    def test_works_from_every_round_of_thread_exit_destructors(self) -> None:
        self.assert_as_on_stock("thread_exit")


class LeavingAHandler(Case):
    def test_harms_no_later_emission(self) -> None:
        expected = "escaped: 100 before, 0 after\nin the end: 102 before, 2 after\n"
        for step in ["longjmp", "throw"]:
            with self.subTest(step):
                self.assert_prints(run(step), expected)

    def test_for_an_outer_handler_lets_the_outer_emission_finish(self) -> None:
        expected = "escaped: 100 before, 100 after\nin the end: 102 before, 102 after\n"
        for step in ["longjmp_to_outer_handler", "throw_to_outer_handler"]:
            with self.subTest(step):
                self.assert_prints(run(step), expected)
