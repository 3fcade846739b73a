"""What keeps an object alive, in C and in our own C++ header, and the bounds of the search."""

from command import Case, Json, marked, scene, where


def chain_of(finding: Json) -> list[object]:
    return [where(step["connected"]) if step["role"] == "handler" else step.get("type", "...")
            for step in finding["chain"]]


def cuts_of(finding: Json) -> set[tuple[str, int]]:
    return {where(place) for place in finding["places"]}


def summary_of(finding: Json) -> tuple[str, str, int]:
    return finding["kind"], finding["severity"], finding["objects"]


class Leaks(Case):
    def play(self, name: str) -> Json:
        """The one finding of the faulty scene, which optimized code has too. Its twin has none."""
        for level in 2, 0:
            self.assert_clean(scene(name, level=level))
            (finding,) = self.findings(scene(name, True, level))
        return finding

    def test_a_cycle_is_one_finding_with_its_count_and_its_chain(self) -> None:
        finding = self.play("child_holds_its_window")
        self.assertEqual(summary_of(finding), ("reference-cycle", "error", 5))
        self.assertEqual(chain_of(finding), ["Window", "Window", "Model", marked("holds"), "Window"])
        self.assertIn(f"""5 Window are kept alive only by their own handlers
  Window
    owns  Window
    owns  Model
    whose "notify" handler, connected in hold at leaks.c:{marked("holds")[1]}    <- cut here
    holds Window
""", self.result.stderr)

    def test_a_reference_that_the_program_never_dropped_makes_it_no_leak(self) -> None:
        self.assertEqual(self.play("window_is_still_open")["objects"], 1)

    def test_a_cycle_may_pass_through_several_handlers(self) -> None:
        finding = self.play("windows_hold_each_other")
        self.assertEqual(cuts_of(finding), {marked("holds"), marked("holds-back")})

    def test_a_long_chain_is_shortened(self) -> None:
        chain = chain_of(self.play("cycle_is_long"))
        self.assertIn("...", chain)
        self.assertEqual(chain[-3:], ["Model", marked("holds"), "Window"])

    def test_a_pointer_in_a_struct_gives_a_warning_unless_the_notifier_only_frees(self) -> None:
        finding = self.play("struct_holds_the_window")
        self.assertEqual(summary_of(finding), ("reference-cycle", "warning", 3))
        self.assertEqual(cuts_of(finding), {marked("holds-in-a-struct")})

    def test_a_lambda_may_capture_a_reference(self) -> None:
        finding = self.play("lambda_holds_its_model")
        self.assertEqual(summary_of(finding), ("reference-cycle", "warning", 1))
        self.assertEqual(cuts_of(finding), {marked("lambda-holds")})

    def test_closed_pages_are_one_finding_for_all_their_handlers(self) -> None:
        finding = self.play("settings_hold_closed_pages")
        self.assertEqual(summary_of(finding), ("handler-growth", "error", 40))
        self.assertEqual(cuts_of(finding), {marked("holds"), marked("holds-too")})

    def test_an_emitter_may_be_freed_just_before_the_exit(self) -> None:
        finding = self.play("settings_are_freed_at_the_end")
        self.assertEqual(finding["severity"], "warning")
        self.assertRegex(finding["message"], r"^at least 1\d GObject are kept alive")

    def test_helpers_are_no_leaks(self) -> None:
        self.assert_clean(scene("helpers_end_with_their_emitter"))
        self.assert_clean(scene("handlers_own_their_helpers"))

    def test_closures_pile_up_unless_each_serves_a_row(self) -> None:
        finding = self.play("closures_pile_up")
        self.assertEqual((finding["kind"], finding["severity"], finding["handlers"]),
                         ("handler-growth", "warning", 150))
        self.assertEqual(cuts_of(finding), {marked("piles-up")})

    def test_the_heaps_of_threads_are_searched(self) -> None:
        # The stack of a thread that has ended may still point to a few of its 50 windows.
        self.assertIn(self.play("thread_leaks")["objects"], range(40, 51))

    def test_the_program_notices_nothing_whatever_its_heap_holds(self) -> None:
        self.assertEqual(self.play("heap_is_hostile")["objects"], 5)
        self.assertEqual(self.result.stdout, "0 calls\n")

    def test_a_thread_that_is_inside_malloc_does_not_make_it_give_up(self) -> None:
        for _ in range(20):
            self.assert_clean(scene("threads_allocate_at_exit", level=2))

    def test_it_says_when_it_gave_up(self) -> None:
        document = self.observe("check", scene("heap_is_damaged", True))
        self.assertEqual(document["findings"], [])
        self.assertRegex(document["warnings"][0], "search for leaks in .* gave up: its heap is damaged")

    def test_a_recording_keeps_the_chain(self) -> None:
        live = self.findings(scene("child_holds_its_window", True), "--save", "run.gsignal")
        self.run_command("report", "run.gsignal", "--json", "again.json")
        self.assertEqual(self.read_json("again.json")["findings"], live)
