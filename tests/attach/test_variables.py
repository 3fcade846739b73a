"""The environment variables."""

from programs import ON_OURS, ON_STOCK, Case, run, shim


class Mode(Case):
    def test_auto_attaches_in_silence(self) -> None:
        self.assert_prints(run("stack", mode="auto"), ON_OURS)

    def test_empty_means_auto(self) -> None:
        self.assert_prints(run("stack", mode=""), ON_OURS)
        self.assert_prints(run("register_signal load stack", mode="", preload=()), ON_STOCK)

    def test_off_passes_through_in_silence(self) -> None:
        self.assert_prints(run("stack", mode="off"), ON_STOCK)

    def test_a_wrong_value_is_reported_and_means_auto(self) -> None:
        for mode in ["required", "OFF", "\x1b[2J"]:
            with self.subTest(mode):
                complaint = "libgsignal: GSIGNAL_MODE must be auto, require or off; using auto\n"
                self.assert_prints(run("stack", mode=mode), ON_OURS, complaint)


class Verbose(Case):
    def test_gives_the_reason_for_passing_through(self) -> None:
        line = "libgsignal: passing through to GLib: GSIGNAL_MODE is off\n"
        self.assert_prints(run(mode="off", GSIGNAL_VERBOSE="1"), "", line)

    def test_0_is_silent(self) -> None:
        self.assert_prints(run(GSIGNAL_VERBOSE="0"), "")

    def test_a_wrong_value_is_reported(self) -> None:
        complaint = "libgsignal: GSIGNAL_VERBOSE must be 0 or 1; using 0\n"
        self.assert_prints(run(GSIGNAL_VERBOSE="yes"), "", complaint)

    def test_two_wrong_values_are_both_reported(self) -> None:
        complaints = "libgsignal: GSIGNAL_MODE .*\nlibgsignal: GSIGNAL_VERBOSE .*\n"
        self.assert_prints(run(mode="on", GSIGNAL_VERBOSE="yes"), "", complaints)


class Observer(Case):
    def test_is_created_before_the_program_runs_and_may_use_signals(self) -> None:
        result = run(early="stack", GSIGNAL_OBSERVER=shim("observer"))
        self.assert_prints(result, "created; signal 1 is notify\n" + ON_OURS)

    def test_is_told_why_the_library_passes_through(self) -> None:
        result = run(mode="off", GSIGNAL_OBSERVER=shim("observer"))
        self.assert_prints(result, "not attached: GSIGNAL_MODE is off\n")

    def test_that_cannot_be_loaded_is_reported_and_the_program_goes_on(self) -> None:
        for module in [shim("missing"), shim("faults")]:
            with self.subTest(module):
                complaint = f"libgsignal: cannot load GSIGNAL_OBSERVER: {module}.*\n"
                self.assert_prints(run("stack", GSIGNAL_OBSERVER=module), ON_OURS, complaint)
