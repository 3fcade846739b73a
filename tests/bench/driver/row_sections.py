"""The sections that come from Google Benchmark's rows."""

from collections.abc import Sequence
from dataclasses import replace

from tests.bench.driver import catalogue, chart
from tests.bench.driver.catalogue import EMISSIONS, FLOOR, ONE_HANDLER, TEN_HANDLERS, Row
from tests.bench.driver.plan import Plan
from tests.bench.driver.report import Line, Report, amount, rounded, times, verdict
from tests.bench.driver.sampling import Estimate, Series, difference, geometric_mean, interleave
from tests.bench.driver.sampling import ratio


class Comparison:
    """Rows measured on the baseline and on libgsignal, on each version of GLib."""

    def __init__(self, plan: Plan, averaged: Sequence[Row], others: Sequence[Row]) -> None:
        self.plan = plan
        rows = plan.select([*averaged, *others])
        self.pairs = {(row, version): [plan.series(row, setup, side)
                                       for side, setup in plan.sides(stock).items()]
                      for row in rows for version, stock in plan.stock.items()}
        interleave([series for pair in self.pairs.values() for series in pair])

        self.report = Report([title for version, stock in plan.stock.items()
                              for title in (f"{next(iter(plan.sides(stock)))} {version}", "ours",
                                            "times better", "target")])
        self.groups: list[chart.Group] = []
        for row in plan.select(averaged):
            self.add_row(row)
        if averaged and plan.select(averaged) == list(averaged):
            self.add_mean(averaged)
        for row in plan.select(others):
            self.add_row(row)

    def cells(self, gain: Estimate, target: float | None) -> list[str]:
        # The targets are for time, against stock.
        if target is None or self.plan.rival or self.plan.count_instructions:
            return [times(gain), ""]
        return [times(gain), verdict(target, gain.median >= target)]

    def add_row(self, row: Row) -> None:
        cells, bars = [], []
        for version in self.plan.stock:
            pair = self.pairs[row, version]
            cells += [amount(series.median, self.plan.unit(row)) for series in pair]
            cells += self.cells(ratio(*pair), row.target_on(version))
            bars.append(chart.Bar(ratio(*pair).median, row.target_on(version)))
        self.report.lines.append(Line(row.key, row.label, cells))
        if row.target:
            self.groups.append(chart.Group(row.label, bars))

    def add_mean(self, rows: Sequence[Row]) -> None:
        label = "geometric mean of the rows above"
        cells, bars = [], []
        for version in self.plan.stock:
            mean = geometric_mean(ratio(*self.pairs[row, version]) for row in rows)
            cells += ["", "", *self.cells(mean, catalogue.MEAN_TARGETS[version])]
            bars.append(chart.Bar(mean.median, catalogue.MEAN_TARGETS[version]))
        self.report.lines.append(Line("geometric mean", f"**{label}**", cells))
        self.groups.append(chart.Group(label, bars, bold=True))

    def note_distance_from_floor(self) -> None:
        distances = [
            f"{rounded(ratio(self.pairs[ONE_HANDLER, version][1], floor[1]).median)} times the floor "
            f"on GLib {version}"
            for (row, version), floor in self.pairs.items()
            if row == FLOOR and (ONE_HANDLER, version) in self.pairs]
        if distances:
            self.report.notes.append(f"An emission to one handler costs {' and '.join(distances)}.")


def targets(plan: Plan) -> Report:
    comparison = Comparison(plan, EMISSIONS, [*catalogue.OTHER_TARGETS, FLOOR])
    comparison.note_distance_from_floor()
    return replace(comparison.report, chart=chart.draw(list(plan.stock), comparison.groups))


def more(plan: Plan) -> Report:
    return Comparison(plan, [], catalogue.MORE).report


def threaded(plan: Plan) -> Report:
    return Comparison(plan, catalogue.threaded(EMISSIONS),
                      catalogue.threaded(catalogue.OTHER_TARGETS)).report


def scattered(plan: Plan) -> Report:
    return Comparison(plan, catalogue.scattered(EMISSIONS), catalogue.scattered((FLOOR,))).report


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
