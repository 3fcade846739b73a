"""Observed emissions take another path through the engine, which must behave the same."""

from command import BUILD, Case

MODES: dict[str, list[str]] = {"check": [], "profile": ["--unused", "--stalls", "16ms"],
                               "census": [], "trace": []}


class ObservedSuites(Case):
    def test_conformance(self) -> None:
        for mode in MODES:
            with self.subTest(mode):
                document = self.observe(mode, [BUILD / "tests/conformance/conformance"], "-o", "log",
                                        *MODES[mode])
                self.assertRegex(self.result.stdout, r"\[  PASSED  \] \d{3,} tests")
                self.assertGreater(document["checked"]["emissions"], 500)

    def test_random_programs(self) -> None:
        # The worker that runs on stock GLib replaces LD_PRELOAD, so only the other is observed.
        for number, mode in enumerate(MODES):
            with self.subTest(mode):
                document = self.observe(mode, [
                    BUILD / "tests/differential/differential", BUILD / "abi/libgsignal.so",
                    "--seed", str(20_000_000 + 1000 * number), "--count", "500", "--long-count",
                    "5000"], "-o", "log", *MODES[mode])
                self.assertGreater(document["checked"]["emissions"], 5000)
