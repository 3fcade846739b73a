"""Things that die too soon, in C++, Vala, Python and JavaScript."""

import signal

from command import BUILD, ROOT, Case, Json, Word, marked, place, where
from test_endings import Ending
from test_lifetimes import deadlock_of

CXX: list[Word] = [BUILD / "tests/tool/receivers"]
VALA: list[Word] = [BUILD / "tests/tool/lifetimes-vala"]
# Debian's Python is the one that has its PyGObject.
PYTHON: list[Word] = ["/usr/bin/python3", ROOT / "tests/tool/scenes/lifetimes.py"]
SCRIPTS: dict[str, list[Word]] = {"python": PYTHON,
                                  "js": ["gjs", ROOT / "tests/tool/scenes/lifetimes.js"]}


class Receivers(Case):
    def play(self, program: list[Word], kind: str, severity: str, **words: str) -> Json:
        """The one finding of the faulty scene, once its twin has proved to have none."""
        self.assert_clean(program)
        (finding,) = self.findings([*program, "faulty"])
        self.assertEqual((finding["kind"], finding["severity"]), (kind, severity))
        self.assertEqual({role: where(place(finding, role.replace("_", " "))) for role in words},
                         {role: marked(word) for role, word in words.items()})
        return finding

    def test_a_method_of_a_deleted_receiver_is_an_error(self) -> None:
        finding = self.play([*CXX, "untracked_receiver_is_deleted"], "dead-user-data", "error",
                            connected="slot-connected", freed="panel-deleted")
        self.assertIn("sigc::trackable", finding["fix"])

    def test_a_captured_plain_pointer_is_followed_and_a_weak_one_is_not(self) -> None:
        self.play([*CXX, "captured_pointer_is_deleted"], "dead-user-data", "error")

    def test_a_lambda_that_may_not_use_its_pointer_is_a_warning(self) -> None:
        self.play([*CXX, "captured_pointer_is_guarded"], "dead-user-data", "warning")

    def test_the_receiver_of_std_bind_is_followed(self) -> None:
        self.play([*CXX, "bound_receiver_is_deleted"], "dead-user-data", "error")

    def test_one_of_several_captured_references_is_followed(self) -> None:
        finding = self.play([*CXX, "captured_locals_are_gone"], "dead-user-data", "error")
        self.assertEqual(finding["fate"], "returned")

    def test_our_own_slot_needs_its_receiver_unless_it_has_an_owner(self) -> None:
        finding = self.play([*CXX, "connection_outlives_its_receiver"], "dead-user-data", "error")
        self.assertIn("gsig::Connection", finding["fix"])

    def test_a_slot_that_is_running_needs_a_connection_that_waits(self) -> None:
        finding = self.play([*CXX, "slot_is_disconnected_while_it_runs"],
                            "disconnect-while-running", "error", connected="plain-connected",
                            disconnected="plain-disconnected")
        self.assertIn("gsig::connect_waiting()", finding["fix"])

    def test_a_vala_lambda_runs_for_its_destroyed_self(self) -> None:
        self.play([*VALA, "view_is_destroyed"], "disposed-user-data", "warning",
                  connected="vala-lambda-connected", destroyed="vala-destroyed")

    def test_a_python_method_runs_for_its_destroyed_self(self) -> None:
        finding = self.play([*PYTHON, "view_is_destroyed"], "disposed-user-data", "warning",
                            connected="python-still-on", destroyed="python-destroyed")
        self.assertIn("disconnect()", finding["fix"])

    def test_a_python_function_runs_for_its_destroyed_extra_argument(self) -> None:
        self.play([*PYTHON, "extra_argument_is_destroyed"], "disposed-user-data", "warning")

    def test_an_arrow_runs_for_the_destroyed_object_that_it_has_captured(self) -> None:
        self.play([*SCRIPTS["js"], "view_is_destroyed"], "disposed-user-data", "warning",
                  connected="js-still-on", destroyed="js-destroyed")

    def test_an_unowned_vala_variable_outlives_its_instance(self) -> None:
        self.assert_clean([*VALA, "emitter_dies_first"])
        self.run_command("check", "--json", "out.json", "--", *VALA, "emitter_dies_first", "faulty")
        finding = self.read_json()["findings"][0]
        self.assertEqual((finding["kind"], where(place(finding, "called")),
                          where(place(finding, "object died"))),
                         ("dead-instance", marked("vala-too-late"), marked("vala-died")))
        self.assertIn("owned variable", finding["fix"])


class Endings(Ending):
    def test_a_vala_assertion_is_told_with_the_emit(self) -> None:
        finding = self.ending_of([*VALA, "handler_aborts"], signal.SIGABRT)
        self.assertEqual(where(place(finding, "emitted")), marked("vala-emitted"))

    def test_each_emission_is_placed_at_its_own_line(self) -> None:
        for name, program in SCRIPTS.items():
            with self.subTest(name):
                places = self.ending_of([*program, "handler_aborts"], signal.SIGABRT)["places"]
                self.assert_places(places[:3] + places[4:], [
                    ("crashed", f"{name}-aborted"), ("connected", f"{name}-inner-connected"),
                    ("emitted", f"{name}-inner-emitted"), ("emitted", f"{name}-outer-emitted")])

    def test_a_cancellable_that_waits_for_its_own_handler_is_told(self) -> None:
        for name, program in SCRIPTS.items():
            with self.subTest(name):
                self.assert_clean([*program, "request_is_cancelled"])
                finding = deadlock_of(self, [*program, "request_is_cancelled", "faulty"])
                self.assertEqual(where(place(finding, "called")), marked(f"{name}-waits"))
                self.assertIn("GLib.idle_add()", finding["fix"])
