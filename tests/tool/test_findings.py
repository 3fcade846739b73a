"""Each kind of finding is raised by a faulty scene, and not by its correct twin."""

import re

from command import Case, Json, label, marked, place, report_program, scene, where


class Unoptimized(Case):
    level = 0

    def play(self, name: str, kind: str, *options: str) -> Json:
        """The findings of the faulty scene, once its twin has proved to have none."""
        self.assert_clean(scene(name, level=self.level), *options)
        findings = self.findings(scene(name, True, self.level), *options)
        self.assertEqual({finding["kind"] for finding in findings}, {kind})
        self.assertEqual(self.result.stderr.count(f"gsignal: {kind}: "), len(findings))
        self.assertEqual(self.result.stderr.count("  To fix: "), len(findings))
        return findings

    def assert_innocent(self, name: str) -> None:
        self.assert_clean(scene(name, level=self.level))

    def assert_places(self, finding: Json, **words: str) -> None:
        self.assertEqual({role: where(place(finding, role.replace("_", " "))) for role in words},
                         {role: marked(word) for role, word in words.items()})

    def test_dead_user_data_tells_the_connect_and_the_death_and_counts_repeats(self) -> None:
        (finding,) = self.play("view_dies", "dead-user-data")
        self.assertEqual((label(finding), finding["data_type"], finding["count"]),
                         ("Model::changed", "GObject", 3))
        self.assertEqual(where(finding["callback"]), marked("on_changed"))
        self.assert_places(finding, connected="view-connected", object_died="view-died",
                           emitted="view-emitted")

    def test_dead_user_data_is_found_in_every_form_of_connection(self) -> None:
        for name, callback in [("swapped_view_dies", "count_call"),
                               ("closure_view_dies", "on_changed"),
                               ("view_dies_on_another_thread", "on_changed"),
                               ("queued_view_dies", "on_moved_later")]:
            with self.subTest(name):
                (finding,) = self.play(name, "dead-user-data")
                self.assertEqual(finding["callback"]["function"], callback)

    def test_the_death_is_placed_even_if_dispose_does_not_chain_up(self) -> None:
        (finding,) = self.play("view_does_not_chain_up", "dead-user-data")
        self.assert_places(finding, object_died="careless-died")

    def test_an_object_may_be_freed_by_the_sweep_of_its_handlers(self) -> None:
        self.assert_innocent("sweep_drops_the_last_reference")

    def test_a_new_object_at_a_freed_address_is_alive_and_the_old_one_stays_dead(self) -> None:
        (finding,) = self.play("address_is_reused", "dead-user-data")
        self.assertEqual(finding["count"], 19)

    def test_data_is_alive_until_its_finalizer_has_run(self) -> None:
        self.assert_innocent("view_is_disposed_and_finalizing")
        self.assertEqual(self.result.stdout, "2 calls\n")

    def test_handler_growth_is_told_once_with_the_final_count(self) -> None:
        (finding,) = self.play("handlers_pile_up", "handler-growth")
        self.assertEqual((finding["handlers"], finding["count"]), (100, 1))
        self.assert_places(finding, connected="piled")

    def test_handlers_that_are_tied_to_one_object_pile_up_too(self) -> None:
        self.play("tied_handlers_pile_up", "handler-growth")

    def test_handlers_that_differ_in_instance_detail_or_data_are_no_pile(self) -> None:
        self.assert_innocent("many_handlers_differ")

    def test_self_reference_tells_where_the_references_were_taken(self) -> None:
        (finding,) = self.play("model_holds_itself", "self-reference")
        self.assertEqual((finding["type"], finding["handlers"]), ("Model", 2))
        self.assertEqual([where(site) for site in finding["places"]], [marked("held")] * 2)

    def test_self_reference_sees_through_a_wrapper_of_unref(self) -> None:
        self.play("model_holds_itself_through_a_wrapper", "self-reference")

    def test_a_notifier_that_drops_no_reference_holds_nothing(self) -> None:
        self.assert_innocent("model_is_its_own_data_without_a_reference")

    def test_a_notifier_that_unrefs_another_object_holds_nothing(self) -> None:
        self.assert_innocent("notifier_drops_another_object")

    def test_self_reference_sees_through_a_cast_and_a_branch(self) -> None:
        self.play("model_holds_itself_through_a_cast", "self-reference")

    def test_the_id_0_and_an_unblock_without_a_block_are_told(self) -> None:
        findings = self.play("id_is_unset_or_unblocked_twice", "bad-handler-id")
        self.assertEqual([finding["reason"] for finding in findings], ["zero", "not-blocked"])
        self.assert_places(findings[1], unblocked="not-blocked")

    def test_bad_handler_id_tells_who_owns_the_id_or_why_it_went(self) -> None:
        findings = self.play("ids_go_stale", "bad-handler-id")
        self.assertEqual([(finding["reason"], finding.get("signal")) for finding in findings], [
            ("other-instance", "changed"), ("disconnected", "changed"),
            ("disconnected-by-match", "moved"), ("closure-invalidated", "saved"),
            ("object-disposed", "scaled"), ("instance-disposed", "child-added"),
            ("never-issued", None)])
        self.assertNotEqual(findings[0]["instance"], findings[0]["used_on"])
        self.assert_places(findings[0], blocked="id-misused", connected="id-connected")
        self.assert_places(findings[1], disconnected="id-reused", removed="id-removed")

    def test_a_busy_place_does_not_push_out_the_story_of_an_old_id(self) -> None:
        (finding,) = self.play("id_went_long_ago", "bad-handler-id")
        self.assert_places(finding, removed="id-removed-early")

    def test_unknown_signal_suggests_the_nearest_names(self) -> None:
        findings = self.play("names_are_misspelled", "unknown-signal")
        self.assertEqual([(finding["signal"], finding["suggestions"][0]) for finding in findings], [
            ("chnaged", "changed"), ("font_size", "notify::font-size"), ("child-add",
                                                                         "child-added")])
        self.assert_places(findings[0], called="misspelled")

    def test_asking_whether_a_signal_exists_is_no_fault(self) -> None:
        self.assert_innocent("names_are_only_looked_up")

    def test_dead_detail_gives_the_right_spelling(self) -> None:
        findings = self.play("details_are_misspelled", "dead-detail")
        self.assertEqual([(finding["detail"], finding["suggestions"]) for finding in findings],
                         [("font_size", ["font-size"]), ("titel", ["title"])])
        self.assert_places(findings[0], connected="underscore")

    def test_a_base_class_may_listen_to_a_property_of_its_subclass(self) -> None:
        (finding,) = self.play("detail_belongs_to_a_subclass", "dead-detail")
        self.assertEqual(label(finding), "Base::notify::depth")

    def test_dead_detail_is_withdrawn_if_the_property_comes_later(self) -> None:
        self.assertEqual(len(self.findings(scene("property_comes_later", True, self.level))), 1)
        program = scene("property_comes_later", level=self.level)
        self.assertEqual(self.findings(program, "--error-exitcode", "9"), [])
        self.assertIn("is withdrawn", self.result.stderr)

    def test_emission_cycle_is_shown_once(self) -> None:
        (finding,) = self.play("models_push_each_other", "emission-cycle")
        self.assertEqual((finding["depth"], finding["count"]), (100, 1))
        self.assertEqual([(label(step), step["callback"]["function"]) for step in finding["cycle"]],
                         [("Model::moved", "push_other")] * 2)
        self.assertEqual(len({step["instance"] for step in finding["cycle"]}), 2)
        self.assert_places(finding, emitted="pushed")

    def test_max_depth_cuts_a_cycle_short(self) -> None:
        document = self.observe("check", scene("models_push_each_other", True, self.level),
                                "--max-depth", "10")
        self.assertEqual(self.result.stdout, "10 calls\n")
        self.assertEqual([finding["kind"] for finding in document["findings"]], ["emission-cycle"])
        self.assertEqual(document["warnings"], ["--max-depth refused 1 emission"])

    def test_a_long_chain_and_abandoned_emissions_are_no_cycle(self) -> None:
        for name, calls in [("long_chain_is_no_cycle", 299), ("handlers_jump_out", 150),
                            ("handlers_throw", 150)]:
            with self.subTest(name):
                self.assert_innocent(name)
                self.assertEqual(self.result.stdout, f"{calls} calls\n")

    def test_signature_mismatch_shows_both_signatures(self) -> None:
        findings = self.findings(scene("callbacks_do_not_fit", level=self.level))
        self.assertEqual({finding["kind"] for finding in findings}, {"signature-mismatch"})
        self.assertEqual([finding["callback"]["function"] for finding in findings], [
            "gives_nothing", "gives_bool", "lacks_position", "lacks_property", "lacks_child",
            "takes_float", "takes_short_time", "takes_too_many"])
        self.assertEqual((findings[0]["wanted"], findings[0]["actual"]),
                         ("gboolean (Model *, gint, gpointer user_data)",
                          "void (GObject *model, int key, gpointer data)"))
        self.assertEqual(where(findings[0]["callback"]), marked("gives_nothing"))
        self.assert_places(findings[0], connected="unfit")

    def test_a_last_parameter_with_the_type_of_the_data_is_meant_for_the_data(self) -> None:
        findings = self.play("argument_is_taken_for_the_data", "signature-mismatch")
        self.assertEqual([(one["signal"], one["callback"]["function"]) for one in findings],
                         [("notify", "lacks_property_of_view"),
                          ("activate", "lacks_property_of_view"), ("activate", "lacks_variant")])

    def test_common_liberties_with_signatures_are_no_fault(self) -> None:
        self.assert_innocent("callbacks_fit")

    def test_a_marshaller_written_by_hand_may_pass_what_it_likes(self) -> None:
        self.play("marshaller_converts", "signature-mismatch")

    def test_a_member_function_is_named_with_its_class(self) -> None:
        (finding,) = self.play("member_gives_bool", "signature-mismatch")
        self.assertEqual(finding["callback"]["function"], "app::Window::on_key_as_bool")
        self.assertEqual(place(finding, "connected")["function"], "app::Window::listen")

    def test_disconnect_while_running_names_both_threads(self) -> None:
        (finding,) = self.play("disconnect_overlaps", "disconnect-while-running")
        self.assertEqual(place(finding, "running")["thread"]["name"], "worker")
        self.assertEqual(place(finding, "disconnected")["thread"]["id"], finding["process"]["id"])
        self.assert_places(finding, disconnected="overlapped")

    def test_a_disconnect_that_waits_is_no_fault(self) -> None:
        self.play("disconnect_waits", "disconnect-while-running")

    def test_a_handler_may_disconnect_itself(self) -> None:
        self.assert_innocent("handler_disconnects_itself")

    def test_wrong_thread_gives_both_stacks(self) -> None:
        (finding,) = self.play("worker_emits", "wrong-thread", "--main-thread", "Panel")
        self.assertEqual(place(finding, "emitted")["thread"]["name"], "worker")
        self.assert_places(finding, emitted="worker-emitted", main_thread="main-emitted")

    def test_only_named_types_and_their_subclasses_are_bound_to_the_main_thread(self) -> None:
        program = scene("worker_emits", True, self.level)
        self.assert_clean(program)
        self.assertEqual(len(self.findings(program, "--main-thread", "Model")), 1)
        self.assertRegex(self.observe("check", program, "--main-thread", "Pnael")["warnings"][0],
                         "Pnael checked nothing")


class Optimized(Unoptimized):
    level = 2


class Reports(Case):
    def test_each_program_in_reports_gives_its_findings_and_its_usual_output(self) -> None:
        for name, kind, count, status, output in [
            ("stale_user_data", "dead-user-data", 1, 0, "with a finalized view: 1"),
            ("handler_leak", "handler-growth", 1, 0, "131072 handler calls"),
            ("stale_handler_id", "bad-handler-id", 3, 0, "wrong instance: 1"),
            ("misspelled_detail", "dead-detail", 2, 0, "font_size: accepted, calls: 0"),
            ("endless_recursion", "emission-cycle", 1, 1, "stack overflow"),
            ("wrong_signature", "signature-mismatch", 2, 0, "user data arrived as 640"),
            ("disconnect_while_running", "disconnect-while-running", 1, 0, "returned: yes"),
            ("wrong_thread", "wrong-thread", 1, 0, "on another thread: 1"),
        ]:
            with self.subTest(name):
                findings = self.findings(report_program(name), "--main-thread", "Download",
                                         status=status)
                self.assertEqual([finding["kind"] for finding in findings], [kind] * count)
                self.assertIn(output, self.result.stdout)
                self.assertRegex(self.result.stderr, rf"connected +\w+ +{re.escape(name)}\.c:\d+")
