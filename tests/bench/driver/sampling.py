"""Takes samples in turns, and compares them in pairs, so that a drifting machine cancels out."""

import statistics
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field


@dataclass
class Series:
    """One quantity, with a sample from each round."""

    take: Callable[[], float]
    rounds: int
    samples: list[float] = field(default_factory=list)

    @property
    def median(self) -> float:
        return statistics.median(self.samples)


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)


def interleave(all_series: Sequence[Series]) -> None:
    """Fill the series. Neighbours are sampled back to back, and each goes first in turn."""
    rounds = max((series.rounds for series in all_series), default=0)
    for number in range(rounds):
        show_progress(f"round {number + 1} of {rounds}")
        for series in reversed(all_series) if number % 2 else all_series:
            if number < series.rounds:
                series.samples.append(series.take())
    show_progress("")


@dataclass(frozen=True)
class Estimate:
    median: float
    spread: float | None  # Half the interquartile range. Fewer than three samples have none.

    @staticmethod
    def of(samples: Sequence[float]) -> "Estimate":
        if len(samples) < 3:
            return Estimate(statistics.median(samples), None)
        low, median, high = statistics.quantiles(samples, method="inclusive")
        return Estimate(median, (high - low) / 2)


def ratio(above: Series, below: Series) -> Estimate:
    return Estimate.of([a / b for a, b in zip(above.samples, below.samples, strict=True)])


def difference(more: Series, less: Series) -> Estimate:
    return Estimate.of([a - b for a, b in zip(more.samples, less.samples, strict=True)])


def geometric_mean(ratios: Iterable[Estimate]) -> Estimate:
    return Estimate(statistics.geometric_mean(each.median for each in ratios), None)
