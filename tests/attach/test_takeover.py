"""However the library is loaded, every way into the signal system leads to its engine."""

import shutil
import tempfile

from programs import LIBRARY, ON_OURS, ON_STOCK, Case, run, shim

ATTACHED = r"libgsignal: attached to GLib 2\.\d+\.\d+ in .*libgobject.*\n"


class TheStack(Case):
    def test_shows_no_libgsignal_on_stock(self) -> None:
        self.assertEqual(self.on_stock("stack"), ON_STOCK)

    def test_shows_libgsignal_when_preloaded(self) -> None:
        self.assert_prints(run("stack"), ON_OURS)

    def test_shows_libgsignal_when_linked(self) -> None:
        self.assert_prints(run("stack", program="linked", preload=()), ON_OURS)

    def test_shows_libgsignal_when_linked_after_libgobject(self) -> None:
        self.assert_prints(run("stack", program="linked-last", preload=()), ON_OURS)

    def test_shows_libgsignal_when_linked_and_preloaded(self) -> None:
        self.assert_prints(run("stack", program="linked", GSIGNAL_VERBOSE="1"), ON_OURS, ATTACHED)

    def test_shows_libgsignal_in_a_program_that_is_not_position_independent(self) -> None:
        self.assert_prints(run("stack", program="no-pie"), ON_OURS)


class Attaching(Case):
    def test_uses_up_no_signal_id_and_no_handler_id(self) -> None:
        self.assert_prints(run("ids"), self.on_stock("ids"))

    def test_leaves_bindings_and_signal_groups_working_on_the_engine(self) -> None:
        expected = self.on_stock("binding group").replace("GLib", "libgsignal")
        self.assert_prints(run("binding group"), expected)

    def test_leaves_warnings_fatal_and_messages_audible(self) -> None:
        result = run("emit_held")  # On no object.
        self.assertLess(result.returncode, 0)
        self.assertIn("invalid (NULL) pointer instance", result.stderr)

    def test_makes_messages_name_libgsignal(self) -> None:
        self.assertRegex(run("unknown_signal").stdout,
                         r"\A\w+: libgsignal/\w+\.cpp:\d+: invalid signal id '1000'\n\Z")

    def test_leaves_the_changed_code_read_only(self) -> None:
        self.assert_prints(run("host_code"), "code: changed, read-only\n")

    def test_keeps_variadic_arguments(self) -> None:
        self.assert_prints(run("variadics"), self.on_stock("variadics"))


class AnEarlierConstructor(Case):
    def test_makes_the_library_attach_at_its_first_call(self) -> None:
        result = run("stack", early="mark stack mark", GSIGNAL_VERBOSE="1")
        self.assert_prints(result, ON_OURS * 2, f"mark\n{ATTACHED}mark\n")

    def test_does_so_in_a_linked_program(self) -> None:
        self.assert_prints(run(early="stack", program="linked", preload=()), ON_OURS)

    def test_may_create_objects_first(self) -> None:
        self.assert_prints(run("ids", early="use_gobject"), self.on_stock("ids"))

    def test_does_not_attach_from_inside_libgobject(self) -> None:
        result = run("stack", early="have_host_call_export mark", GSIGNAL_VERBOSE="1")
        self.assert_prints(result, ON_OURS, f"mark\n{ATTACHED}")

    def test_keeps_its_handlers(self) -> None:
        for step in ["connect_notify", "override_notify"]:
            with self.subTest(step):
                self.assert_prints(run("emit_held", early=step), "held: libgsignal\n")

    def test_may_make_its_first_call_while_a_thread_is_in_a_class_init(self) -> None:
        self.assert_prints(run("stack", early="call_beside_class_init"), ON_OURS)

    def test_may_start_threads_that_race_to_the_first_call(self) -> None:
        for _ in range(10):
            self.assert_prints(run(early="race_to_first_call"), "racer: libgsignal\n" * 8)


class OtherLibraries(Case):
    def test_a_second_copy_leaves_the_work_to_the_first(self) -> None:
        with tempfile.TemporaryDirectory() as directory:
            copy = shutil.copy(LIBRARY, directory)
            spare = f"libgsignal: passing through to GLib: {copy} was loaded first\n"
            for early, late in [("stack", ""), ("", "stack")]:
                with self.subTest(early=early):
                    result = run(late, early=early, preload=[copy, LIBRARY], GSIGNAL_VERBOSE="1")
                    self.assert_prints(result, ON_OURS, ATTACHED + spare)

    def test_a_second_copy_loaded_late_loses_no_handler(self) -> None:
        with tempfile.TemporaryDirectory() as directory:
            copy = shutil.copy(LIBRARY, directory)
            result = run("connect_notify load emit_held unload emit_held", preload=[copy])
            self.assert_prints(result, "held: libgsignal\n" * 2)

    def test_a_wrapper_of_a_signal_function_keeps_its_calls(self) -> None:
        for preload in [[LIBRARY, shim("wrapper")], [shim("wrapper"), LIBRARY]]:
            for mode, engine in [("require", "libgsignal"), ("off", "GLib")]:
                with self.subTest(preload=preload, mode=mode):
                    result = run("connect_notify emit_held", preload=preload, mode=mode)
                    self.assert_prints(result, f"held: {engine}\n", "wrapped notify\n")
