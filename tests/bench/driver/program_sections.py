"""The sections that time whole processes, from their start to their exit."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from tests.bench.driver import catalogue, running
from tests.bench.driver.catalogue import Program
from tests.bench.driver.plan import Plan
from tests.bench.driver.report import Line, Report, amount, rounded, times, verdict
from tests.bench.driver.running import Command, Setup
from tests.bench.driver.sampling import Series, difference, interleave, ratio, show_progress

SOURCES = Path(__file__).parent.parent / "programs"
# The system's Python is the one that has Debian's PyGObject.
INTERPRETERS = {".py": "/usr/bin/python3", ".js": "gjs"}


def command_of(plan: Plan, program: Program) -> Command:
    source = SOURCES / program.source
    start: Command = [plan.program(source.stem)]
    if source.suffix in INTERPRETERS:
        start = [INTERPRETERS[source.suffix], source]
    return [*start, program.key, str(round(program.size * plan.effort.program_share))]


def time_in_turns(setups: list[Setup], command: Command, rounds: int) -> list[Series]:
    running.run(setups[0], command)  # Untimed: fills the caches of fonts, plugins and files.
    all_series = [Series(partial(running.nanoseconds, setup, command), rounds) for setup in setups]
    interleave(all_series)
    return all_series


def start_up(plan: Plan) -> Report:
    report = Report(["stock", "loading adds", "loading and attaching add", "limit in ms"])
    limit = catalogue.START_UP_LIMIT_MS
    for version, stock in plan.stock.items() if plan.wanted.fullmatch("startup") else ():
        loaded = stock.with_variables(LD_PRELOAD=str(plan.library), GSIGNAL_MODE="off")
        bare, *others = time_in_turns([stock, loaded, stock.preloading(plan.library)],
                                      [plan.program("startup")], plan.effort.start_up_rounds)
        costs = [difference(other, bare).median / 1e6 for other in others]
        cells = [f"{milliseconds:.2f} ms" for milliseconds in (bare.median / 1e6, *costs)]
        report.lines.append(Line(f"startup {version}", f"start and exit on GLib {version}",
                                 [*cells, verdict(limit, costs[-1] <= limit)]))
    return report


def instruction_cells(plan: Plan, program: Program) -> list[str]:
    show_progress(f"counting the instructions of {program.key}")
    with ThreadPoolExecutor() as pool:
        counts = [pool.submit(running.instructions, setup, command_of(plan, program),
                              plan.profile(f"{program.key}.{side}"))
                  for side, setup in plan.sides(plan.desktop).items()]
    show_progress("")
    baseline, ours = (count.result() for count in counts)
    return [f"{baseline / 1e6:,.0f} M", f"{ours / 1e6:,.0f} M", f"{ours / baseline - 1:+.1%}"]


def programs(plan: Plan) -> Report:
    sides = plan.sides(plan.desktop)
    report = Report([*sides, "times faster"])
    if plan.effort.counts_programs or plan.count_instructions:
        report.header += [*(f"instructions: {side}" for side in sides), "change"]
    summary = Report(["times as fast", "instructions"])
    for program in plan.select(catalogue.PROGRAMS):
        setups = [setup.on_all_cores() if program.parallel else setup for setup in sides.values()]
        pair = time_in_turns(setups, command_of(plan, program), plan.effort.program_rounds)
        cells = [*(amount(series.median) for series in pair), times(ratio(*pair))]
        if len(cells) < len(report.header):
            cells += instruction_cells(plan, program)
            summary.lines.append(Line(program.key, program.label,
                                      [rounded(ratio(*pair).median, 2), cells[-1]]))
        report.lines.append(Line(program.key, program.label, cells))
    report.summary = summary.text(labels=True)
    return report


def tool(plan: Plan) -> Report:
    limits = catalogue.SLOWDOWN_LIMITS
    report = Report([title for name in limits for title in (f"gsignal {name}", "limit")])
    observed = [plan.desktop.requiring_engine().under(
        plan.tool, name, *catalogue.TOOL_OPTIONS.get(name, []), "--") for name in limits]
    for program in plan.select(catalogue.OBSERVED_PROGRAMS):
        stock, *others = time_in_turns([plan.desktop, *observed], command_of(plan, program),
                                       plan.effort.tool_rounds)
        cells = []
        for series, limit in zip(others, limits.values()):
            slowdown = ratio(series, stock)
            cells += [times(slowdown), verdict(limit, slowdown.median <= limit)]
        report.lines.append(Line(program.key, program.label, cells))
    return report
