"""The section on threads that meet at one object: more than there are cores, real-time, forking."""

import statistics
from dataclasses import dataclass, field

from tests.bench.driver import running
from tests.bench.driver.plan import Plan
from tests.bench.driver.report import Line, Report, amount, times
from tests.bench.driver.running import Command, Setup
from tests.bench.driver.sampling import Series, interleave, ratio

MILLISECONDS = 1000  # Of each run. The program's real-time threads must not run much longer.


@dataclass(frozen=True)
class Contention:
    work: str  # As programs/contention.c calls it.
    threads: int
    label: str
    on_all_cores: bool = False

    @property
    def key(self) -> str:
        return f"{self.work}-{self.threads}{'-all-cores' if self.on_all_cores else ''}"


ROWS = (
    *(Contention("busy", threads, f"{threads:,} threads emit, on {cores}", cores == "all cores")
      for threads in (2, 16, 500, 2000) for cores in ("one core", "all cores")),
    Contention("real-time", 1, "1 `SCHED_FIFO` thread emits beside a busy one"),
    Contention("real-time", 24, "24 `SCHED_FIFO` threads emit beside a busy one"),
    Contention("fork", 3, "`fork` beside 3 busy threads", on_all_cores=True),
    Contention("fork-behind-library", 1, "`fork` behind a library's mutex, held by an emitter"),
)


class Refused(Exception):
    """The system does not let this user start real-time threads."""


@dataclass
class Runs:
    """Each run gives two figures. The series takes the mean, and the worst is kept here."""

    setup: Setup
    command: Command
    worst: list[float] = field(default_factory=list)

    def take(self) -> float:
        output = running.run(self.setup, self.command)
        if not output:
            raise Refused
        mean, worst = map(float, output.split())
        self.worst.append(worst)
        return mean


def measure(plan: Plan) -> Report:
    sides = plan.sides(next(iter(plan.stock.values())))
    report = Report([*sides, "times better", *(f"worst: {side}" for side in sides)])
    milliseconds = round(MILLISECONDS * plan.effort.program_share)
    for row in ROWS:
        if not plan.wanted.fullmatch(row.key):
            continue
        command: Command = [plan.program("contention"), str(milliseconds), row.work,
                            str(row.threads)]
        runs = [Runs(setup.on_all_cores() if row.on_all_cores else setup, command)
                for setup in sides.values()]
        means = [Series(each.take, plan.effort.slow_rounds) for each in runs]
        try:
            interleave(means)
        except Refused:
            report.notes.append(f"Not measured, since real-time threads are refused: {row.label}.")
            continue
        worst = [statistics.median(each.worst) for each in runs]
        report.lines.append(Line(row.key, row.label, [*(amount(mean.median) for mean in means),
                                                      times(ratio(*means)), *map(amount, worst)]))
    return report
