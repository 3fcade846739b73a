"""On an architecture where it cannot attach, the library stays out of the way."""

import subprocess

from programs import LIBRARY, Case, run


class TheLibrary(Case):
    STEPS = "ids stack variadics"

    def test_passes_through_when_preloaded(self) -> None:
        self.assert_prints(run(self.STEPS, mode="auto"), self.on_stock(self.STEPS))

    def test_passes_through_when_linked(self) -> None:
        result = run(self.STEPS, program="linked", preload=(), mode="auto", GSIGNAL_VERBOSE="1")
        self.assert_prints(result, self.on_stock(self.STEPS), "libgsignal: passing through.*\n")

    def test_refuses_when_attaching_is_required(self) -> None:
        self.assert_refuses(run("stack"), "only on x86-64 and aarch64")

    def test_defines_no_signal_function(self) -> None:
        table = subprocess.check_output(["readelf", "--wide", "--dyn-syms", LIBRARY], text=True)
        self.assertRegex(table, r"\d gsignal_")
        self.assertNotRegex(table, r"\d g_signal_")
