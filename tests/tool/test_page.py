"""--html, as headless Chromium shows it. It runs in the sandbox."""

import shutil
import unittest
from collections.abc import Sequence

from browser import ENTER, ESCAPE, TAB, Browser
from command import Case, Word, marked, scene

MARKUP = "<script><!--<img src=x onerror=alert(1)>"


class Page(Case):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        if not shutil.which("chromedriver"):
            raise unittest.SkipTest("chromedriver is missing (scripts/install-packages tool)")
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, mode: str, program: Sequence[Word], *options: str) -> None:
        self.run_command(mode, "--html", "page.html", *options, "--", *program)
        self.browser.open(self.directory / "page.html")
        self.assertEqual(self.browser.evaluate("performance.getEntriesByType('resource')"), [])

    def tearDown(self) -> None:
        self.assertEqual(self.browser.complaints(), [])

    def tab_to(self, text: str) -> None:
        """Presses Tab until the element with the focus has the text."""
        for _ in range(40):
            self.browser.press(TAB)
            if text in self.browser.evaluate(
                    "document.activeElement.ariaLabel ?? document.activeElement.textContent"):
                return
        self.fail(f"the keyboard does not reach {text}")

    def test_a_finding_has_its_places_and_a_stack_that_the_keyboard_opens(self) -> None:
        self.show("check", scene("view_dies", True))
        self.assertEqual(self.browser.texts("h2, .tags strong"), ["1 finding", "error: dead-user-data"])
        self.assertIn("{}:{}".format(*marked("view-died")), self.browser.texts("summary")[1])
        self.tab_to("object died")
        self.browser.press(ENTER + TAB)
        self.assertRegex(" ".join(self.browser.texts("details[open] li.own")), "view_dies .* main ")

    def test_a_leak_is_a_chain_with_the_link_to_cut(self) -> None:
        self.show("check", scene("child_holds_its_window", True))
        self.assertEqual(self.browser.texts(".chain .link"), ["owns", "owns", "has the handler", "holds"])
        self.assertEqual(len(self.browser.texts(".chain .cut .handler")), 1)

    def test_names_stay_text(self) -> None:
        program = shutil.copy(scene("")[0], self.directory / MARKUP)
        for mode, name in [("check", "names_are_hostile"), ("profile", "hostile_detail_is_emitted")]:
            with self.subTest(mode):
                self.show(mode, [program, name])
                self.assertEqual(self.browser.texts("h1"), [f"gsignal {mode}: {MARKUP}"])
                self.assertEqual((self.browser.texts("img"), len(self.browser.texts("script"))), ([], 2))
                (text,) = self.browser.texts("main")
                self.assertIn('\\x1b[2J"\\\\x0a\ufffd<&>\\xe2\\x80\\xae\u00e9', text)

    def test_the_flame_graph_nests_calls_and_zooms_by_the_keyboard(self) -> None:
        self.show("profile", scene("slow_inner_handler"))
        self.assertEqual(self.browser.texts(".flame button"),
                         ["all calls", "move_twice ← Model::changed", "sleep_briefly ← Model::moved"])
        self.assertEqual(self.browser.evaluate(
            "[...document.querySelectorAll('.flame button')].map((e) => e.offsetTop)"), [0, 24, 48])
        self.show("profile", scene("handlers_run_main_loops"))
        self.tab_to("freeze")
        self.browser.press(ENTER)
        self.assertEqual(self.browser.texts(".flame button"), ["all calls", "freeze ← Model::changed"])
        self.browser.press(ESCAPE)
        self.assertIn("call_synchronously ← Model::changed", self.browser.texts(".flame button"))

    def test_a_call_that_never_returned_is_in_the_flame_graph(self) -> None:
        self.show("profile", scene("interrupted_in_a_handler"))
        self.assertEqual(self.browser.texts(".flame button")[1], "hang ← Model::changed")

    def test_tables_sort_and_filter_by_the_keyboard(self) -> None:
        self.show("profile", scene("known_work"))
        calls = ".table-section:nth-of-type(2) td:first-child"
        self.tab_to("Filter Handlers")
        self.tab_to("calls")
        self.browser.press(ENTER)
        self.assertEqual(self.browser.texts(calls), ["22", "11", "7", "1", "1"])
        self.browser.press(ENTER)
        self.assertEqual(self.browser.texts(calls), ["1", "1", "7", "11", "22"])
        self.tab_to("Filter Signals")
        self.browser.press("NOTIFY tit")
        self.assertEqual(self.browser.texts(".table-section:last-child td:last-child"),
                         ["Model::notify::title"])

    def test_the_census_is_plotted_over_time_from_a_recording_too(self) -> None:
        self.show("census", scene("interrupted_in_a_handler"), "--every", "0.02", "--save", "run")
        self.assertEqual(self.browser.texts(".u-legend .u-label")[:2], ["seconds", "all"])
        self.assertEqual(len(self.browser.texts(".u-legend .u-label")), 4)
        self.assertGreater(self.browser.evaluate("document.querySelector('canvas').width"), 0)
        self.run_command("report", "run", "--html", "again.html")
        self.assertEqual((self.directory / "again.html").read_text(),
                         (self.directory / "page.html").read_text())
        self.assertIn("Permission is hereby granted", (self.directory / "page.html").read_text())

    def test_a_page_of_many_rows_lays_out_few_and_searches_all(self) -> None:
        self.show("census", scene("has_many_rows"))
        self.assertEqual(self.browser.texts("[role=status]"), ["100 of 100,000 rows"])
        self.tab_to("Filter")
        self.browser.press("::99999")
        self.assertEqual(self.browser.texts("td:nth-child(6)"), ["Model::changed::99999"])

    def test_it_has_a_light_and_a_dark_style(self) -> None:
        self.show("check", ["true"])
        reds = {}
        for scheme in ["dark", "light"]:
            self.browser.prefer(scheme)
            reds[scheme] = [int(self.browser.evaluate(f"getComputedStyle(document.body).{name}")
                                .removeprefix("rgb(").split(",")[0])
                            for name in ["backgroundColor", "color"]]
        self.assertTrue(reds["dark"][0] < 64 < reds["dark"][1] and reds["light"][0] > 192 > reds["light"][1])
