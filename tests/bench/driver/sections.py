"""Every section of the results, in the manual's order, with what it needs to run."""

from collections.abc import Callable
from dataclasses import dataclass

from tests.bench.driver import contention, program_sections, row_sections
from tests.bench.driver.plan import Plan
from tests.bench.driver.report import Report


@dataclass(frozen=True)
class Section:
    title: str
    measure: Callable[[Plan], Report]
    programs: tuple[str, ...] = ("bench-glib",)  # Meson's names for them.
    packages: tuple[str, ...] = ()  # Lists in scripts/packages.

    @property
    def needs_desktop(self) -> bool:
        return "bench-gtk" in self.programs


SECTIONS = {
    "targets": Section("Emitting and connecting", row_sections.targets),
    "more": Section("Generated marshallers, closures and threads", row_sections.more),
    "contention": Section("Many threads, real-time threads and fork", contention.measure,
                          ("bench-contention",)),
    "scattered": Section("On 100,000 objects in random order", row_sections.scattered),
    "peers": Section("Other signal libraries", row_sections.peers,
                     ("bench-glib", "bench-peers"), ("bench-extra",)),
    "lambda": Section("A C++ lambda", row_sections.lambdas, ("bench-lambda",)),
    "startup": Section("Start-up", program_sections.start_up, ("bench-startup",)),
    "programs": Section("Whole programs", program_sections.programs,
                        ("bench-gstreamer", "bench-gtk", "bench-gtk4"), ("bench-extra", "tests")),
    "tool": Section("The gsignal command", program_sections.tool,
                    ("bench-gtk", "bench-gtk4", "gsignal", "gsignal-observe", "gsignal-interpose"),
                    ("bench-extra", "tests", "tool")),
}
