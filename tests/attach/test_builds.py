"""GLib can be built in ways that change what the library has to do."""

from programs import LIBRARY, Case, Result, run, shim


class AHostWithAnInlinedSignalFunction(Case):
    STEPS = "stack binding group"
    PLACES = {
        "g_object_thaw_notify g_signal_emit g_signal_emit_valist": "a property notification",
        "g_object_unref g_signal_handlers_destroy": "a last unref",
        "g_signal_group_new g_signal_new g_signal_new_valist g_signal_newv": "the signals of",
        "g_object_connect g_signal_connect_data": "g_object_connect",
        "g_object_disconnect g_signal_parse_name": "g_object_disconnect",
        "g_object_disconnect g_signal_handlers_disconnect_matched": "g_object_disconnect",
        "g_object_bind_property g_signal_connect_closure_by_id": "a GBinding",
        "g_binding_unbind g_signal_handler_disconnect": "a GBinding",
        "g_object_unref g_signal_handler_disconnect": "a GBinding",
        "g_signal_group_connect_object g_signal_parse_name": "a GSignalGroup",
        "g_signal_group_set_target g_signal_connect_closure_by_id": "a GSignalGroup",
        "g_signal_group_set_target g_signal_handler_block": "a GSignalGroup",
        "g_signal_group_set_target g_signal_handler_disconnect": "a GSignalGroup",
        "g_signal_group_set_target g_signal_emit g_signal_emit_valist": "a GSignalGroup",
        "g_signal_group_block g_signal_handler_block": "a GSignalGroup",
        "g_signal_group_unblock g_signal_handler_unblock": "a GSignalGroup",
    }

    def run_with(self, inlined: str, mode: str) -> Result:
        return run(self.STEPS, preload=[shim("inlined"), LIBRARY], mode=mode, INLINED=inlined)

    def test_runs_the_program_as_stock_does_and_in_silence(self) -> None:
        expected = self.on_stock(self.STEPS)
        for inlined in self.PLACES:
            with self.subTest(inlined):
                self.assert_prints(self.run_with(inlined, "auto"), expected)

    def test_is_explained_when_attaching_is_required(self) -> None:
        for inlined, place in self.PLACES.items():
            with self.subTest(inlined):
                self.assert_refuses(self.run_with(inlined, "require"), f"{place}.* did not reach")

    def test_is_taken_over_if_that_place_does_not_call_that_function(self) -> None:
        expected = self.on_stock(self.STEPS).replace("GLib", "libgsignal")
        self.assert_prints(self.run_with("g_binding_unbind g_signal_query", "require"), expected)


class MistypedValues(Case):
    STEPS = "use_gobject mistyped_values"
    # What GLib 2.74 prints when it is built with -Dglib_debug=enabled.
    WITH_DEBUG_CHECKS = """\
plain is called
plain is called
critical: value for 'gchararray' parameter 1 for signal "plain" is of type 'gint'
warning: signal id '2' does not support detail (7)
asking is called
critical: return value 'gint' for signal "asking" is (NULL)
critical: return value 'gint' for signal "asking" is of type 'gdouble'
summing is called
"""

    def test_are_treated_as_this_host_treats_them(self) -> None:
        self.assert_prints(run(self.STEPS), self.on_stock(self.STEPS))

    def test_are_logged_and_not_emitted_on_a_host_with_debug_checks(self) -> None:
        misuse = self.on_stock("unknown_signal").partition(":")[0]  # Its level follows the version.
        self.assert_prints(run(self.STEPS, preload=[shim("debug"), LIBRARY]),
                           self.WITH_DEBUG_CHECKS.replace("warning", misuse))
