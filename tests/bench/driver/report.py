"""A section's results as a table, for the terminal and for the manual."""

import math
import re
from dataclasses import dataclass, field

from tests.bench.driver.sampling import Estimate

# Each unit, with the names of its thousands.
SCALES = {"ns": ("ns", "µs", "ms", "s"), "B": ("B",), "instructions": ("", "k", "M", "G")}


def rounded(value: float, digits: int = 3) -> str:
    places = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{max(places, 0)}f}"


def amount(value: float, unit: str = "ns") -> str:
    names = SCALES[unit]
    while abs(value) >= 10_000 and len(names) > 1:
        value, names = value / 1000, names[1:]
    return f"{rounded(value)} {names[0]}".strip()


def times(ratio: Estimate) -> str:
    spread = "" if ratio.spread is None else f" ±{ratio.spread / ratio.median:.0%}"
    return rounded(ratio.median) + spread


def verdict(target: float, met: bool) -> str:
    return f"{target:g}" if met else f"MISSED {target:g}"


@dataclass(frozen=True)
class Line:
    key: str  # What the terminal calls it, and --filter.
    label: str  # What the manual calls it.
    cells: list[str]


@dataclass
class Report:
    header: list[str]
    lines: list[Line] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    chart: str | None = None
    summary: str | None = None  # For the README.

    def text(self, *, labels: bool) -> str:
        table = [["work", *self.header]]
        table += [[line.label if labels else line.key, *line.cells] for line in self.lines]
        first, *widths = (max(3, *map(len, column)) for column in zip(*table, strict=True))
        table.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in widths)])
        aligned = ([name.ljust(first), *map(str.rjust, cells, widths)] for name, *cells in table)
        return "\n\n".join(["\n".join(f"| {' | '.join(row)} |" for row in aligned), *self.notes])


def with_section(manual: str, name: str, text: str) -> str:
    """The manual, with `text` in place of what stands between the section's two markers."""
    begin, end = f"<!-- bench: {name} -->", f"<!-- end: {name} -->"
    result, count = re.subn(f"{begin}.*?{end}", lambda _: f"{begin}\n\n{text}\n\n{end}", manual,
                            flags=re.DOTALL)
    if count != 1:
        raise LookupError(f"the page must have one {begin} followed by {end}")
    return result
