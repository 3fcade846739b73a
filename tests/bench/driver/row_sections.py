"""The sections that come from Google Benchmark's rows."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from tests.bench.driver import catalogue, chart
from tests.bench.driver.catalogue import EMISSIONS, FLOOR, ONE_HANDLER, TEN_HANDLERS, Row
from tests.bench.driver.plan import Plan
from tests.bench.driver.report import Line, Report, amount, rounded, times
from tests.bench.driver.sampling import Estimate, Series, difference, geometric_mean, interleave
from tests.bench.driver.sampling import ratio


class Comparison:
    """Rows measured on the baseline and on libgsignal, on each version of GLib."""

    def __init__(self, plan: Plan, rows: Sequence[Row]) -> None:
        self.plan = plan
        self.rows = plan.select(rows)
        self.pairs = {(row, version): [plan.series(row, setup, side)
                                       for side, setup in plan.sides(stock).items()]
                      for row in self.rows for version, stock in plan.stock.items()}
        interleave([series for pair in self.pairs.values() for series in pair])

        self.report = Report([title for version, stock in plan.stock.items()
                              for title in (f"{next(iter(plan.sides(stock)))} {version}", "ours",
                                            "times better")])
        self.groups: list[chart.Group] = []

    def has(self, rows: Sequence[Row]) -> bool:
        return set(rows) <= set(self.rows)

    def gain(self, row: Row, version: str) -> Estimate:
        return ratio(*self.pairs[row, version])

    def mean(self, rows: Sequence[Row], version: str) -> float:
        return geometric_mean(self.gain(row, version) for row in rows).median

    def add_rows(self, rows: Sequence[Row]) -> None:
        for row in self.plan.select(rows):
            cells = []
            for version in self.plan.stock:
                cells += [amount(series.median, self.plan.unit(row))
                          for series in self.pairs[row, version]]
                cells.append(times(self.gain(row, version)))
            self.report.lines.append(Line(row.key, row.label, cells))
            if row != FLOOR:
                bars = [chart.Bar(self.gain(row, version).median) for version in self.plan.stock]
                self.groups.append(chart.Group(row.label, bars))

    def add_mean(self, rows: Sequence[Row], label: str = "geometric mean of the rows above",
                 goals: Mapping[str, float] | None = None) -> None:
        if not self.has(rows):
            return
        bars = [chart.Bar(self.mean(rows, version), goals[version] if goals else None)
                for version in self.plan.stock]
        cells = [cell for bar in bars for cell in ("", "", rounded(bar.ratio))]
        self.report.lines.append(Line(label, f"**{label}**", cells))
        self.groups.append(chart.Group(label, bars, bold=True))

    def note_distance_from_floor(self) -> None:
        if self.has([ONE_HANDLER, FLOOR]):
            distances = self.on_each_glib(lambda version: ratio(
                self.pairs[ONE_HANDLER, version][1], self.pairs[FLOOR, version][1]).median)
            self.report.notes.append(f"In units of the floor, emitting to 1 handler costs {distances}.")

    def note_mean_targets(self) -> None:
        if self.plan.judges and self.has(EMISSIONS):
            self.report.notes.append(" ".join(
                f"On GLib {version} the mean "
                f"{'meets' if self.mean(EMISSIONS, version) >= goal else 'MISSES'} "
                f"its target of {goal:g}."
                for version, goal in catalogue.MEAN_TARGETS.items() if version in self.plan.stock))

    def note_slower_rows(self) -> None:
        if self.plan.judges:
            slower = [f"{row.label}, on GLib {version}" for row, version in self.pairs
                      if not row.key.endswith(FLOOR.key) and self.gain(row, version).median < 1]
            self.report.notes.append(f"WORSE than stock: {'; '.join(slower)}." if slower
                                     else "No row is worse than stock.")

    def on_each_glib(self, figure: Callable[[str], float]) -> str:
        return " and ".join(f"{rounded(figure(version), 2)} on GLib {version}"
                            for version in self.plan.stock)


def headline(comparison: Comparison, without_two_threads: Sequence[Row]) -> str:
    versions = list(comparison.plan.stock)
    table = Report([f"times as fast as GLib {version}" for version in versions])
    for row in catalogue.README_ROWS:
        cells = [rounded(comparison.gain(row, version).median, 2) for version in versions]
        table.lines.append(Line(row.key, row.label, cells))
    usual, lifted = (comparison.on_each_glib(partial(comparison.mean, rows))
                     for rows in (without_two_threads, EMISSIONS))
    text = ("In a process that has another thread, the geometric mean speed-up of ten kinds of "
            f"emission is **{usual}**. An eleventh, in which two threads emit at once, lifts it to "
            f"{lifted}.")
    return f"{textwrap.fill(text, 100)}\n\n{table.text(labels=True)}"


def targets(plan: Plan) -> Report:
    others = [*catalogue.OTHER_WORK, FLOOR]
    without_two_threads = [row for row in EMISSIONS if not row.has_two_threads]
    comparison = Comparison(plan, [*EMISSIONS, *others])
    comparison.add_rows(EMISSIONS)
    comparison.add_mean(EMISSIONS, goals=catalogue.MEAN_TARGETS)
    comparison.add_mean(without_two_threads, "the mean without the two-thread row")
    comparison.add_rows(others)
    comparison.note_mean_targets()
    comparison.note_slower_rows()
    comparison.note_distance_from_floor()
    if comparison.has([*EMISSIONS, *others]):
        comparison.report.chart = chart.draw(list(plan.stock), comparison.groups)
        comparison.report.summary = headline(comparison, without_two_threads)
    return comparison.report


def more(plan: Plan) -> Report:
    comparison = Comparison(plan, catalogue.MORE)
    comparison.add_rows(catalogue.MORE)
    comparison.note_slower_rows()
    return comparison.report


def scattered(plan: Plan) -> Report:
    emissions, floor = catalogue.scattered(EMISSIONS), catalogue.scattered((FLOOR,))
    comparison = Comparison(plan, [*emissions, *floor])
    comparison.add_rows(emissions)
    comparison.add_mean(emissions)
    comparison.add_rows(floor)
    comparison.note_slower_rows()
    if comparison.has(emissions):
        means = comparison.on_each_glib(partial(comparison.mean, emissions))
        comparison.report.summary = textwrap.fill(
            f"Across 100,000 objects in random order, where both wait for memory, the mean is {means}.",
            100)
    return comparison.report


def side_by_side(plan: Plan, header: list[str], table: dict[Row, list[Series]]) -> Report:
    interleave([series for line in table.values() for series in line])
    report = Report(header)
    for row, line in table.items():
        cells = [amount(series.median, plan.unit(row)) for series in line]
        report.lines.append(Line(row.key, row.label, cells))
    return report


def prefixed(prefix: str, row: Row) -> Row:
    return replace(row, key=f"{prefix}.{row.key}")


def peers(plan: Plan) -> Report:
    version, stock = next(iter(plan.stock.items()))
    table = {prefixed("peers", row): [
                 plan.series(row, stock.preloading(plan.library), "ours"),
                 *(plan.series(prefixed(peer, row), stock, "stock", "peers")
                   for peer in catalogue.PEERS)]
             for row in catalogue.PEER_ROWS if plan.select([prefixed("peers", row)])}
    report = side_by_side(plan, [f"ours on GLib {version}", *catalogue.PEERS.values()], table)

    ten, one = (table.get(prefixed("peers", row)) for row in (TEN_HANDLERS, ONE_HANDLER))
    if ten and one:
        cells = [amount(difference(*pair).median / 9, plan.unit(ONE_HANDLER))
                 for pair in zip(ten, one)]
        report.lines.append(Line("each further handler", "each further handler", cells))
    return report


def lambdas(plan: Plan) -> Report:
    linked = next(iter(plan.stock.values())).requiring_engine()
    table = {prefixed("lambda", row): [plan.series(prefixed(kind, row), linked, "ours", "lambda")
                                       for kind in ("callback", "lambda")]
             for row in catalogue.LAMBDA_ROWS if plan.select([prefixed("lambda", row)])}
    report = side_by_side(plan, ["C callback", "lambda", "times the cost"], table)
    for line, (callback, closure) in zip(report.lines, table.values()):
        line.cells.append(times(ratio(closure, callback)))
    return report
