"""Draws how many times better than stock each row is, as bars on a logarithmic scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

from tests.bench.driver.report import rounded

WIDTH, LEFT, RIGHT, TOP, BOTTOM = 860, 340, 60, 66, 36
BAR, GAP = 11, 9
COLOURS = ("#1f6fb5", "#e69f3c")  # Told apart in grey, and without red or green.
INK, GRID = "#24292f", "#d8dee4"


@dataclass(frozen=True)
class Bar:
    ratio: float
    target: float | None = None


@dataclass(frozen=True)
class Group:
    label: str
    bars: Sequence[Bar]  # One for each version.
    bold: bool = False


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return (f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" '
            f'fill="{colour}"/>')


class Scale:
    def __init__(self, values: Sequence[float]) -> None:
        self.low, self.high = min(1, *values), max(2, *values)

    def x(self, value: float) -> float:
        share = math.log(value / self.low) / math.log(self.high / self.low)
        return LEFT + share * (WIDTH - LEFT - RIGHT)

    def ticks(self) -> list[int]:
        return [step * 10**power for power in range(6) for step in (1, 2, 5)
                if step * 10**power <= self.high]


def legend(versions: Sequence[str]) -> list[str]:
    shapes = [text(LEFT, 22, "Times better than stock GLib (logarithmic)",
                   'font-size="15" font-weight="bold"')]
    x = LEFT
    for version, colour in zip(versions, COLOURS):
        shapes += [box(x, 37, BAR, BAR, colour), text(x + 16, 47, f"GLib {version}")]
        x += 105
    return [*shapes, box(x + 8, 37, 2, BAR, INK), text(x + 16, 47, "target")]


def bars(group: Group, scale: Scale, y: float) -> list[str]:
    style = 'text-anchor="end"' + (' font-weight="bold"' if group.bold else "")
    shapes = [text(LEFT - 10, y + BAR * len(group.bars) / 2 + 4, group.label, style)]
    for bar, colour in zip(group.bars, COLOURS):
        start, end = sorted((scale.x(1), scale.x(bar.ratio)))
        shapes.append(box(start, y, end - start, BAR - 1, colour))
        if bar.target:
            shapes.append(box(scale.x(bar.target) - 1, y, 2, BAR - 1, INK))
            end = max(end, scale.x(bar.target))
        shapes.append(text(end + 5, y + BAR - 2, rounded(bar.ratio, 2), 'font-size="10"'))
        y += BAR
    return shapes


def draw(versions: Sequence[str], groups: Sequence[Group]) -> str:
    scale = Scale([value for group in groups for bar in group.bars
                   for value in (bar.ratio, bar.target or 1)])
    pitch = BAR * len(versions) + GAP
    foot = TOP + pitch * len(groups)
    height = foot + BOTTOM

    shapes = [box(0, 0, WIDTH, height, "#ffffff"), *legend(versions)]
    for tick in scale.ticks():
        shapes += [box(scale.x(tick), TOP - GAP, 1, foot - TOP + GAP, GRID),
                   text(scale.x(tick), foot + 16, f"{tick}×", 'text-anchor="middle"')]
    for index, group in enumerate(groups):
        shapes += bars(group, scale, TOP + index * pitch)
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12" fill="{INK}">',
        *shapes, "</svg>\n"])
