"""Where the library cannot attach, the program runs on GLib and loses nothing."""

from programs import LIBRARY, ON_OURS, ON_STOCK, Case, Result, run, shim

UNTOUCHED = "code: original, read-only\n"


class ALateDlopen(Case):
    def test_attaches_while_the_host_holds_nothing_and_survives_dlclose(self) -> None:
        for before in ["", "use_gobject", "start_thread"]:
            with self.subTest(before):
                self.assert_prints(run(f"{before} load stack unload stack", preload=()), ON_OURS * 2)

    def test_loses_no_handler_and_no_override(self) -> None:
        for step in ["connect_notify", "override_notify"]:
            with self.subTest(step):
                steps = f"{step} load emit_held unload emit_held stack host_code"
                expected = "held: GLib\n" * 2 + ON_STOCK + UNTOUCHED
                self.assert_prints(run(steps, preload=(), mode="auto"), expected)

    def test_says_what_it_would_have_lost(self) -> None:
        for before, reason in [
            ("connect_notify", "handlers were connected"),
            ("register_signal", "signals were registered"),
            ("register_signal_before_notify", "signals were registered"),
            ("override_notify", "`notify` was overridden"),
            ("use_gobject start_thread", "other threads"),
        ]:
            with self.subTest(before):
                self.assert_refuses(run(f"{before} load stack", preload=()), reason)


class AFailureHalfway(Case):
    STEPS = "stack binding group host_code"
    FAULTS = {
        "mprotect 1": "does not allow",
        "pread64 1": "could not be compared with its file",
        "mremap 1": "out of tracers' reach",
        "g_closure_add_marshal_guards 1": "GClosure's private fields",
        "g_object_notify_by_pspec 1": "notification did not reach",
        "g_object_run_dispose 1": "dispose did not reach",
        "mprotect 2": "read-only again",
    }

    def run_with(self, fault: str, mode: str) -> Result:
        return run(self.STEPS, preload=[shim("faults"), LIBRARY], mode=mode, FAULT=fault)

    def test_leaves_the_host_as_it_was(self) -> None:
        expected = self.on_stock(self.STEPS)
        self.assertIn(UNTOUCHED, expected)
        for fault in self.FAULTS:
            with self.subTest(fault):
                self.assert_prints(self.run_with(fault, "auto"), expected)

    def test_is_explained_when_attaching_is_required(self) -> None:
        for fault, reason in self.FAULTS.items():
            with self.subTest(fault):
                self.assert_refuses(self.run_with(fault, "require"), reason)


class AnEntryThatDiffersFromTheFile(Case):
    def test_is_left_alone(self) -> None:
        steps = "ids stack group"
        self.assert_prints(run(steps, early="change_entry", mode="auto"), self.on_stock(steps))

    def test_is_named_when_attaching_is_required(self) -> None:
        self.assert_refuses(run(early="change_entry"),
                            r"differs from its file at g_signal_chain_from_overridden\+1,")


class PassingThrough(Case):
    def test_is_exactly_stock(self) -> None:
        steps = "ids stack variadics host_code"
        self.assert_prints(run(steps, mode="off"), self.on_stock(steps))

    def test_keeps_the_arguments_of_a_variadic_first_call(self) -> None:
        early = "variadic_first_call"
        self.assert_prints(run(early=early, mode="auto"), self.on_stock(early=early))
