"""Handlers that run twice, for ever, on the wrong thread, with swapped arguments, or never.

It runs in the sandbox.
"""

from command import BUILD, ROOT, Case, Json, Word, label, marked, place, scene, where

SCENES = ROOT / "tests/tool/scenes"


class Flows(Case):
    def play(self, program: list[Word], kind: str) -> Json:
        """The findings of the faulty scene, once its twin has proved to have none."""
        self.assertEqual(self.of_the_scene(program), [])
        findings = self.of_the_scene([*program, "faulty"])
        self.assertEqual({finding["kind"] for finding in findings}, {kind})
        self.assertEqual(self.result.stderr.count(f"gsignal: {kind}: "), len(findings))
        return findings

    def of_the_scene(self, program: list[Word]) -> Json:
        return [finding for finding in self.findings(program) if finding.get("origin") != "toolkit"]

    def assert_at(self, finding: Json, role: str, word: str) -> None:
        self.assertEqual(where(place(finding, role)), marked(word))


class Unoptimized(Flows):
    level = 0

    def scene(self, name: str, faulty: bool = False) -> list[Word]:
        return scene(name, faulty, self.level)

    def test_a_handler_that_runs_twice_is_a_warning(self) -> None:
        (finding,) = self.play(self.scene("page_is_shown_twice"), "duplicate-handler")
        self.assertEqual((finding["severity"], finding["callback"]["function"]),
                         ("warning", "refresh"))
        self.assert_at(finding, "connected", "c-twice")
        self.assert_at(finding, "emitted", "c-twice-emitted")

    def test_it_may_be_connected_in_two_places(self) -> None:
        (finding,) = self.play(self.scene("two_places_connect"), "duplicate-handler")
        self.assert_at(finding, "first connected", "c-first-place")

    def test_a_pile_is_reported_only_as_that(self) -> None:
        self.play(self.scene("page_is_shown_often"), "handler-growth")
        self.assertNotRegex(self.result.stderr, "duplicate-handler|withdrawn")

    def test_a_loop_of_restarts_is_a_cycle(self) -> None:
        (finding,) = self.play(self.scene("handler_sets_its_property"), "emission-cycle")
        self.assertEqual((label(finding), finding["restarts"], finding["count"]),
                         ("Model::notify::title", 256, 1))
        self.assert_at(finding, "emitted", "c-restarted")
        self.assert_at(finding, "connected", "c-restarting")

    def test_max_depth_ends_a_loop_of_restarts(self) -> None:
        for depth in (10, 500):
            document = self.observe("check", self.scene("handler_sets_its_property", True),
                                    "--max-depth", str(depth))
            self.assertEqual(self.result.stdout, f"{depth} calls\n")
            self.assertEqual([(one["kind"], one["count"]) for one in document["findings"]],
                             [("emission-cycle", 1)])
            self.assertEqual(document["warnings"], ["--max-depth refused 1 emission"])

    def test_a_handler_of_the_main_loop_runs_on_a_worker(self) -> None:
        (finding,) = self.play(self.scene("worker_changes_model"), "wrong-thread")
        self.assertEqual((finding["severity"], finding["reason"],
                          place(finding, "emitted")["thread"]["name"]),
                         ("warning", "handler", "worker"))
        self.assert_at(finding, "emitted", "c-changed-anywhere")
        self.assert_at(finding, "connected", "c-loop-handler")

    def test_what_only_looks_alike_is_no_finding(self) -> None:
        for name, calls in [("equal_handlers_take_turns", 2), ("handler_expects_workers", 2),
                            ("other_threads_ask_for_restarts", 300)]:
            with self.subTest(name):
                self.assert_clean(self.scene(name), "--max-depth", "10")
                self.assertEqual(self.result.stdout, f"{calls} calls\n")

    def test_a_missing_or_needless_swap_is_told_by_the_parameters(self) -> None:
        findings = self.play(self.scene("methods_are_connected"), "swapped-arguments")
        self.assertEqual(
            [(one["callback"]["function"], one["flag"], one["severity"]) for one in findings],
            [("monitor_check", "missing", "error"), ("monitor_follow", "missing", "error"),
             ("counts_add", "missing", "warning"), ("on_model_moved", "needless", "error")])
        self.assertEqual((findings[0]["parameter"], findings[0]["data_type"]),
                         ("Monitor *self", "Monitor"))
        self.assert_at(findings[0], "connected", "c-swap")


class Optimized(Unoptimized):
    level = 2


class Toolkits(Flows):
    def scene(self, name: str) -> list[Word]:
        return [BUILD / "tests/tool/toolkit-flows", name]

    def test_a_widget_is_bound_to_gtks_thread_although_nobody_listens(self) -> None:
        for name in ("worker_sets_label", "gtk_has_a_thread_of_its_own"):
            with self.subTest(name):
                (finding,) = self.play(self.scene(name), "wrong-thread")
                self.assertEqual((label(finding), finding["severity"]),
                                 ("GtkLabel::notify::label", "error"))
                self.assert_at(finding, "emitted", "widget-touched")

    def test_gstreamer_and_cancellables_may_use_any_thread(self) -> None:
        self.assert_clean(self.scene("threads_by_design"))
        self.assertEqual(self.result.stdout, "4 calls\n")

    def test_bindings_that_never_settle_are_a_cycle(self) -> None:
        (finding,) = self.play(self.scene("bindings_chase_each_other"), "emission-cycle")
        self.assertEqual(len(finding["cycle"]), 2)
        self.assert_at(finding, "connected", "bound")
        self.assertIn("bidirectional", finding["fix"])

    def test_a_well_known_method_needs_no_debug_information(self) -> None:
        (finding,) = self.play(self.scene("action_quits_loop"), "swapped-arguments")
        self.assertEqual(finding["parameter"], "GMainLoop *")

    def test_a_method_of_gtk_is_known_by_the_name_of_its_class(self) -> None:
        (finding,) = self.play(self.scene("action_clears_search"), "swapped-arguments")
        self.assertEqual(finding["parameter"], "GtkStringFilter *")

    def test_details_of_a_bus_of_settings_and_of_a_bin_are_known(self) -> None:
        findings = self.play(self.scene("details_are_misspelled"), "dead-detail")
        self.assertEqual([finding["suggestions"][0] for finding in findings],
                         ["state-changed", "show-hidden", "last-message"])
        self.assert_at(findings[0], "connected", "bus-detail")
        self.assert_clean(self.scene("every_message_type_is_heard"))


class Languages(Flows):
    KINDS = {"twice": ("duplicate-handler", "connected"), "loop": ("emission-cycle", "connected"),
             "thread": ("wrong-thread", "emitted"), "detail": ("dead-detail", "connected"),
             "swap": ("swapped-arguments", "connected")}
    PYTHON: list[Word] = ["/usr/bin/python3", SCENES / "flows.py"]

    def assert_found(self, program: list[Word], prefix: str, **advice: str) -> None:
        for name, words in advice.items():
            with self.subTest(name):
                kind, role = self.KINDS[name]
                (finding,) = self.play([*program, name], kind)
                self.assert_at(finding, role, f"{prefix}-{name}")
                self.assertIn(words, finding["fix"])

    def test_python(self) -> None:
        self.assert_found(self.PYTHON, "py", twice="disconnect()", loop=" handler_block()",
                          thread="GLib.idle_add()", detail="changed::show-hidden")

    def test_gtk3_widgets_and_the_models_that_they_show_are_warnings(self) -> None:
        findings = self.play([*self.PYTHON, "gtk3"], "wrong-thread")
        self.assertEqual([(one["severity"], where(place(one, "emitted"))) for one in findings],
                         [("warning", marked("py-widget")), ("warning", marked("py-rows"))])

    def test_javascript(self) -> None:
        self.assert_found(["gjs", SCENES / "flows.js"], "js", twice="disconnect()",
                          loop="GObject.signal_handler_block()", detail="changed::show-hidden")

    def test_cxx(self) -> None:
        self.assert_found([BUILD / "tests/tool/flows-cxx"], "cxx", twice="sigc::connection",
                          loop="sigc::connection::block()", thread="main thread",
                          detail="changed::show-hidden", swap="G_CONNECT_SWAPPED")

    def test_vala(self) -> None:
        self.assert_found([BUILD / "tests/tool/flows-vala"], "vala", twice="signal's disconnect()",
                          loop="SignalHandler.block()", thread="Idle.add()",
                          detail="changed::show-hidden")
