"""What one run of scripts/bench measures, how carefully, and with which programs."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from tests.bench.driver import running
from tests.bench.driver.catalogue import Program, Row
from tests.bench.driver.running import Setup
from tests.bench.driver.sampling import Series

Work = TypeVar("Work", Row, Program)


@dataclass(frozen=True)
class Effort:
    rounds: int
    slow_rounds: int
    seconds: float  # The least that a row is timed for in each round.
    start_up_rounds: int
    program_rounds: int
    tool_rounds: int
    program_share: float = 1  # Of each whole program's work.
    counts_programs: bool = False  # With callgrind, which takes minutes.


FULL = Effort(rounds=21, slow_rounds=7, seconds=0.025, start_up_rounds=400, program_rounds=15,
              tool_rounds=9, counts_programs=True)
QUICK = Effort(rounds=3, slow_rounds=1, seconds=0.015, start_up_rounds=50, program_rounds=3,
               tool_rounds=3)
SMOKE = Effort(rounds=1, slow_rounds=1, seconds=1e-9, start_up_rounds=1, program_rounds=1,
               tool_rounds=1, program_share=0.01)


@dataclass(frozen=True)
class Plan:
    effort: Effort
    wanted: re.Pattern[str]
    build: Path
    stock: dict[str, Setup] = field(default_factory=dict)  # By version of GLib.
    desktop: Setup = Setup({})  # Stock, with a display, on the system's GLib.
    rival: Path | None = None  # Another build of the library, which takes stock's place.
    count_instructions: bool = False

    @property
    def library(self) -> Path:
        return self.build / "abi/libgsignal.so"

    @property
    def tool(self) -> Path:
        return self.build / "src/tool/gsignal"

    @property
    def judges(self) -> bool:
        """The targets are for time against stock, and a few short rounds cannot settle them."""
        return self.effort == FULL and not self.rival and not self.count_instructions

    def program(self, name: str) -> Path:
        return self.build / f"tests/bench/bench-{name}"

    def profile(self, name: str) -> Path:
        """Where callgrind's output is kept, for callgrind_annotate."""
        directory = self.build / "profiles"
        directory.mkdir(exist_ok=True)
        return directory / name

    def select(self, works: Iterable[Work]) -> list[Work]:
        return [work for work in works if self.wanted.fullmatch(work.key)]

    def sides(self, stock: Setup) -> dict[str, Setup]:
        """The two setups to compare, by name: the baseline, then ours."""
        baseline = {"rival": stock.preloading(self.rival)} if self.rival else {"stock": stock}
        return baseline | {"ours": stock.preloading(self.library)}

    def unit(self, row: Row) -> str:
        countable = row.unit == "ns" and not row.has_two_threads
        return "instructions" if self.count_instructions and countable else row.unit

    def series(self, row: Row, setup: Setup, side: str, program: str = "glib") -> Series:
        path, effort = self.program(program), self.effort
        if self.unit(row) == "instructions":
            # A slow row pauses the clock, which would start the count again: it gets one iteration.
            seconds = SMOKE.seconds if row.slow else 0.2
            profile = self.profile(f"{row.key}.{setup.glib}.{side}")
            return Series(lambda: running.row_instructions(setup, path, row.key, seconds, profile), 1)
        if row.has_two_threads:
            setup = setup.on_all_cores()
        return Series(lambda: running.row_cost(setup, path, row.key, effort.seconds),
                      effort.slow_rounds if row.slow else effort.rounds)
