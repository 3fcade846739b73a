"""Data and instances that die too soon."""

import signal

from command import Case, Json, Word, label, marked, place, scene, where


class Unoptimized(Case):
    level = 0

    def play(self, name: str, kind: str, severity: str = "error") -> Json:
        """The one finding of the faulty scene, once its twin has proved to have none."""
        self.assert_clean(scene(name, level=self.level))
        (finding,) = self.findings(scene(name, True, self.level))
        self.assertEqual((finding["kind"], finding["severity"]), (kind, severity))
        return finding

    def assert_places(self, finding: Json, **words: str) -> None:
        self.assertEqual({role: where(place(finding, role.replace("_", " "))) for role in words},
                         {role: marked(word) for role, word in words.items()})

    def test_freed_data_is_told_with_the_connect_and_the_free(self) -> None:
        finding = self.play("struct_is_freed", "dead-user-data")
        self.assertEqual((finding["fate"], finding["count"]), ("freed", 1))
        self.assert_places(finding, connected="struct-connected", freed="struct-freed",
                           emitted="struct-emitted")

    def test_a_pointer_into_a_slice_dies_with_it_and_not_with_its_neighbours(self) -> None:
        self.assert_places(self.play("member_of_a_slice_is_freed", "dead-user-data"),
                           freed="slice-freed")

    def test_a_block_that_realloc_moves_is_freed(self) -> None:
        self.assert_places(self.play("array_moves", "dead-user-data"), freed="array-moved")

    def test_new_data_at_a_freed_address_is_alive_and_the_old_stays_dead(self) -> None:
        self.assertEqual(self.play("block_is_reused", "dead-user-data")["count"], 19)

    def test_freed_data_is_no_finding_if_ignored_and_a_warning_if_perhaps_used(self) -> None:
        finding = self.play("freed_data_is_not_always_used", "dead-user-data", "warning")
        self.assertEqual(finding["callback"]["function"], "read_unless_closing")

    def test_a_test_for_null_is_no_guard_against_freed_data(self) -> None:
        self.play("freed_data_is_tested_for_null", "dead-user-data")

    def test_a_local_variable_dies_when_its_function_returns(self) -> None:
        for name, calls in [("function_returns", 2), ("thread_returns", 1)]:
            with self.subTest(name):
                finding = self.play(name, "dead-user-data")
                self.assertEqual((finding["fate"], finding["count"]), ("returned", calls))
                self.assert_places(finding, connected="local-connected", local_of="local-connected")

    def test_a_destroyed_receiver_is_told_once_its_dispose_has_returned(self) -> None:
        finding = self.play("view_is_destroyed", "disposed-user-data", "warning")
        self.assertEqual(finding["count"], 1)
        self.assert_places(finding, connected="still-on", destroyed="view-destroyed",
                           emitted="after-destroy")

    def misuse(self, name: str, env: dict[str, str] | None = None) -> Json:
        """As play(), for a program that may or may not survive GLib's look at the instance."""
        self.assert_clean(scene(name, level=self.level))
        self.result = self.run_command("check", "--json", "out.json", "--",
                                       *scene(name, True, self.level), env=env)
        self.assertIn(self.result.returncode, (0, -signal.SIGSEGV))
        (finding,) = self.read_json()["findings"]
        self.assertEqual((finding["kind"], finding["severity"]), ("dead-instance", "error"))
        return finding

    def test_a_dead_instance_is_told_with_the_call_the_signal_and_the_death(self) -> None:
        finding = self.misuse("emitter_dies_first")
        self.assertEqual((finding["function"], finding["reason"], label(finding)),
                         ("g_signal_handler_disconnect", "finalized", "Model::changed"))
        self.assert_places(finding, called="too-late", object_died="emitter-died",
                           connected="doomed-connected")

    def test_an_emission_on_a_dead_instance_is_told_whatever_is_left_in_it(self) -> None:
        for allocator in ["", "always-malloc"]:
            with self.subTest(allocator):
                env = {"G_SLICE": allocator}
                self.assert_places(self.misuse("dead_object_emits", env), called="dead-emitted",
                                   object_died="silent-died")

    def test_null_and_other_things_are_no_instances(self) -> None:
        finding = self.misuse("instance_is_null")
        self.assertEqual((finding["reason"], finding["signal"]), ("null", "changed"))
        self.assert_places(finding, called="null-connected")
        self.assertEqual(self.misuse("instance_is_a_struct")["reason"], "invalid")

    def test_the_object_of_g_signal_connect_object_must_be_one_too(self) -> None:
        self.assertIn("g_signal_connect()", self.misuse("watched_object_is_a_struct")["fix"])


def deadlock_of(case: Case, program: list[Word]) -> Json:
    (finding,) = case.findings(program, "--abort", status=-signal.SIGABRT)
    case.assertEqual((finding["kind"], finding["function"]),
                     ("cancellable-deadlock", "g_cancellable_disconnect"))
    return finding


class Optimized(Unoptimized):
    level = 2


class Cancellables(Case):
    def test_a_cancellable_that_waits_for_its_own_handler_is_told(self) -> None:
        self.assert_clean(scene("request_is_cancelled"))
        finding = deadlock_of(self, scene("request_is_cancelled", True))
        self.assertEqual([where(one) for one in finding["places"]],
                         [marked("waits-for-itself"), marked("cancel-connected")])

    def test_a_wait_for_the_handler_of_another_thread_is_no_deadlock(self) -> None:
        self.assert_clean(scene("other_request_is_being_cancelled"))


class Neighbours(Case):
    def fates(self, env: dict[str, str], *before: Word) -> list[str]:
        self.result = self.run_command("check", "--json", "out.json", "--", *before,
                                       *scene("struct_is_freed", True), env=env)
        return [finding["fate"] for finding in self.read_json()["findings"]]

    def test_a_free_is_seen_in_front_of_a_preloaded_allocator(self) -> None:
        self.assertEqual(self.fates({"LD_PRELOAD": "libjemalloc.so.2"}), ["freed"])
        self.assertNotIn("cannot be preloaded", self.result.stderr)

    def test_freed_memory_is_left_to_a_sanitizer(self) -> None:
        self.assertEqual(self.fates({"LD_PRELOAD": "libasan.so.8",
                                     "ASAN_OPTIONS": "detect_leaks=0"}), [])
        self.assertEqual(self.result.returncode, 0, self.result.stderr)
