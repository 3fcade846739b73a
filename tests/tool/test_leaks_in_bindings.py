"""What keeps an object alive in Vala, Python and JavaScript."""

from command import BUILD, PYTHON, ROOT, Case, Json, Word, marked
from test_leaks import chain_of, cuts_of, summary_of


def python(name: str) -> list[Word]:
    return [PYTHON, ROOT / "tests/tool/scenes/leaks.py", name]


def javascript(name: str) -> list[Word]:
    return ["gjs", ROOT / "tests/tool/scenes/leaks.js", name]


class Bindings(Case):
    def play(self, program: list[Word], mark: str, count: int, of: str = "objects") -> Json:
        self.assert_clean(program)
        # A number that looks like a pointer may hide an object for one run. It never adds one.
        for _ in range(3):
            findings = self.findings([*program, "faulty"])
            if sum(finding[of] for finding in findings) >= count:
                break
        (finding,) = findings
        self.assertEqual((cuts_of(finding), finding[of]), ({marked(mark)}, count))
        return finding

    def test_a_vala_lambda_holds_this_through_the_blocks_of_its_scopes(self) -> None:
        finding = self.play([BUILD / "tests/tool/leaks/leaks-vala"], "vala-lambda-holds", 3)
        self.assertEqual(summary_of(finding), ("reference-cycle", "error", 3))
        self.assertEqual(finding["callback"]["function"], "{lambda}")

    def test_a_python_lambda_holds_its_window(self) -> None:
        finding = self.play(python("lambda_holds_window"), "py-lambda-holds", 7)
        self.assertEqual(summary_of(finding), ("reference-cycle", "error", 7))
        self.assertEqual(chain_of(finding),
                         ["Window", "GSimpleAction", marked("py-lambda-holds"), "Window"])
        self.assertIn('holds Window, as "target"', self.result.stderr)
        self.assertIn("weakref", finding["fix"])

    def test_a_cycle_may_pass_through_the_data_of_a_wrapped_object(self) -> None:
        self.play(python("windows_own_buttons_as_data"), "py-data-holds", 8)

    def test_a_partial_holds_its_window_through_a_list(self) -> None:
        self.play(python("partial_holds_window"), "py-partial-holds", 1)

    def test_what_python_can_collect_or_a_shown_row_owns_is_no_leak(self) -> None:
        self.assert_clean(python("collector_sees_the_cycle"))
        self.assert_clean(python("rows_hold_their_controllers"))

    def test_closed_pages_are_told_from_those_that_are_shown(self) -> None:
        for program, mark, variable in ((python, "py-page-held", "self"),
                                        (javascript, "js-page-held", "this")):
            with self.subTest(mark):
                finding = self.play(program("settings_hold_pages"), mark, 3)
                self.assertEqual(summary_of(finding), ("handler-growth", "warning", 3))
                self.assertIn(f'holds Page, as "{variable}"', self.result.stderr)

    def test_a_row_that_only_c_code_owns_is_no_leak(self) -> None:
        finding = self.play(javascript("settings_hold_rows"), "js-row-held", 40)
        self.assertEqual(summary_of(finding), ("handler-growth", "error", 40))

    def test_a_controller_whose_widget_is_still_shown_is_no_leak(self) -> None:
        finding = self.play(javascript("settings_hold_controllers"), "js-controller-held", 40)
        self.assertEqual(summary_of(finding), ("handler-growth", "error", 40))

    def test_what_was_let_go_only_at_the_end_is_no_error(self) -> None:
        (finding,) = self.findings(python("pages_are_shown_until_the_end"), "--error-exitcode", "9")
        self.assertEqual(summary_of(finding), ("handler-growth", "warning", 40))
        self.assertIn("until the program quit", finding["fix"])

    def test_python_lambdas_pile_up(self) -> None:
        self.play(python("lambdas_pile_up"), "py-piles-up", 150, of="handlers")

    def test_a_few_handlers_are_a_pile_if_they_come_in_rounds(self) -> None:
        self.play(javascript("handlers_come_in_rounds"), "js-piles-up", 12, of="handlers")

    def test_the_interpreters_shutdown_is_no_reason_why_a_handler_never_ran(self) -> None:
        for program in python("lambdas_pile_up"), javascript("handlers_come_in_rounds"):
            with self.subTest(program[0]):
                (row,) = self.observe("profile", program, "--unused")["unused"]
                self.assertEqual((row["reason"], row.get("at")), ("never-emitted", None))
