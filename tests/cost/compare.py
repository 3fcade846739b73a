#!/usr/bin/env python3
"""Measure generated shapes on stock GLib and on the engine, and print the verdicts as TAP.

A shape fails if anything costs more than 1.2 times what it does on stock, or grows faster, or if
more than a tenth of its memory stays. Instructions stand for time, and are the same on every run.
The cases that are known to cost more have bounds of their own, and are in docs/compatibility.md.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

MOST_RATIO = 1.2
# A binary search, or a table that has just doubled, may add this share of stock's cost.
GROWTH_ALLOWANCE = 0.25
# Stock's own count moves by this much with the collisions in its hash tables.
NOISE = 25
# These are done once for a signal or a type, and now and then grow a table of the whole process. So
# they are compared as a mean over all shapes.
AMORTIZED = ("register a signal", "override", "connect for the first time")
# What the engine keeps for good, however little a program does.
FIXED_KIB = 256
IS_LONG = os.environ.get("GSIGNAL_TEST_LONG") == "1"


class Measure(NamedTuple):
    """The fields of measures.hpp."""
    seed: int
    size: int
    shape: str
    operation: str
    times: int
    outcome: int

    @staticmethod
    def parse(line: str) -> "Measure":
        seed, size, shape, operation, times, outcome = line.split("\t")
        return Measure(int(seed), int(size), shape, operation, int(times), int(outcome))


class Row(NamedTuple):
    measure: Measure
    stock: float
    engine: float

    def __str__(self) -> str:
        return (f"{self.measure.operation}: {self.engine:.0f}, and {self.stock:.0f} on stock"
                f" ({self.measure.shape})")


class Known(NamedTuple):
    operation: str  # Both are patterns.
    shape: str
    most_ratio: float


KNOWN = [
    # Instructions
    Known("get_invocation_hint", "", 2.7),
    Known("emit by values", "", 1.6),
    Known("emit ", "blocked=(?!one)", 1.7),
    Known("emit ", "hooks=[1-9].* no-recurse", 1.5),
    Known("disconnect|find and|invalidate|destroy the objects", "form=(closure|mixed)", 2.1),
    Known("connect$", "form=closure", 1.4),
    Known("disconnect|find and|destroy the|connect$", "form=object.* data=each", 1.5),
    Known(r"block_matched.* ID\|.*DATA", "", 1.45),
    # Memory
    Known("unheard|peak|disconnected", r"(signals|overrides)=\d{3}|signal=each", 2.6),
    Known("gone", r"(signals|overrides)=\d{3}|signal=each", 4.5),
    Known("peak|disconnected", "form=(closure|object|mixed)", 2),
    Known("unheard", "no-recurse", 8),
]


def most_ratio(measure: Measure) -> float:
    return max([MOST_RATIO] + [known.most_ratio for known in KNOWN
                               if re.match(known.operation, measure.operation)
                               and re.search(known.shape, measure.shape)])


Costs = list[tuple[Measure, float]]


def run(command: list[str], library: Path | None, **variables: str) -> list[str]:
    variables |= {"MALLOC_PERTURB_": "0"}  # Meson sets it, and the filling of blocks would be counted.
    if library:
        variables |= {"LD_PRELOAD": str(library.resolve()), "GSIGNAL_MODE": "require"}
    side, *lines = subprocess.run(command, env=os.environ | variables, stdout=subprocess.PIPE,
                                  text=True, check=True).stdout.splitlines()
    if side != ("engine" if library else "stock"):
        sys.exit(f"the wrong side ran: {side}")
    return lines


def instructions(command: list[str], library: Path | None) -> Costs:
    with tempfile.TemporaryDirectory() as folder:
        dumps = Path(folder, "dumps")
        run(["valgrind", "--quiet", "--tool=callgrind", "--combine-dumps=yes",
             f"--callgrind-out-file={dumps}", *command], library, LD_BIND_NOW="1")
        found = re.findall(r"(?m)^desc: Trigger: Client Request: (.*)\n(?:.*\n)*?summary: (\d+)",
                           dumps.read_text())
    totals = [(Measure.parse(line), int(total)) for line, total in found]
    return [(measure, total / measure.times) for measure, total in totals if measure.size >= 0]


def memory(command: list[str], library: Path | None) -> Costs:
    # Before 2.76, GLib's own allocator would keep what both sides free.
    lines = [line.rsplit("\t", 1) for line in run(command, library, G_SLICE="always-malloc")]
    return [(Measure.parse(line), int(kib)) for line, kib in lines]


def faults_in_instructions(rows: list[Row]) -> Iterator[str]:
    smaller: dict[str, Row] = {}
    for row in rows:
        if row.measure.operation in AMORTIZED:
            continue
        ratio = most_ratio(row.measure)
        if row.engine > ratio * row.stock + NOISE:
            yield f"too many instructions in {row}"
        if before := smaller.get(row.measure.operation):
            allowed = ratio * max(row.stock - before.stock, 0) + GROWTH_ALLOWANCE * before.stock
            allowed += row.measure.size - before.measure.size  # A loop takes several.
            if row.engine - before.engine > allowed:
                yield f"grows faster from {before.engine:.0f} and {before.stock:.0f} to {row}"
        # Shapes as generated have short lists, which are another structure.
        if row.measure.size > 0:
            smaller[row.measure.operation] = row


def faults_in_means(rows: list[Row]) -> Iterator[str]:
    for operation in AMORTIZED:
        same = [row for row in rows if row.measure.operation == operation]
        stock = sum(row.stock * row.measure.times for row in same)
        engine = sum(row.engine * row.measure.times for row in same)
        if engine > MOST_RATIO * stock:
            yield f"too many instructions in {operation}: {engine / stock:.2f} times stock's"


def faults_in_memory(rows: list[Row]) -> Iterator[str]:
    peak = 0.0
    for row in rows:
        peak = row.engine if row.measure.operation == "peak" else peak
        # Signals and types are permanent, so a tenth cannot be asked where stock keeps more.
        allowed = most_ratio(row.measure) * row.stock + FIXED_KIB
        if row.engine > (max(allowed, peak / 10) if row.measure.operation == "gone" else allowed):
            yield f"too many KiB at {row}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cost", choices=["instructions", "memory"])
    parser.add_argument("program", help="the built tests/cost/cost")
    parser.add_argument("library", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="of the first shape")
    parser.add_argument("--count", type=int, default=180 if IS_LONG else 12, help="of shapes")
    parser.add_argument("--sizes", nargs="+", help="of each shape's growing dimension")
    parser.add_argument("--show", action="store_true", help="print every measure")
    args = parser.parse_args()

    measure, faults_in, sizes = {
        "instructions": (instructions, faults_in_instructions, ["0", "40", "1200" if IS_LONG else "240"]),
        "memory": (memory, faults_in_memory, ["50000"]),
    }[args.cost]
    if measure is instructions and not shutil.which("valgrind"):
        print("1..0 # SKIP counting instructions needs valgrind (scripts/install-packages stress)")
        return 77
    command = [args.program, args.cost, str(args.seed), str(args.count), *(args.sizes or sizes)]
    by_seed: dict[int, list[Row]] = {seed: [] for seed in range(args.seed, args.seed + args.count)}
    for (theirs, stock), (ours, engine) in zip(measure(command, None), measure(command, args.library),
                                               strict=True):
        if theirs != ours:
            sys.exit(f"the two sides did different things:\n{theirs}\n{ours}")
        by_seed[ours.seed].append(Row(ours, stock, engine))

    every_row = [row for rows in by_seed.values() for row in rows]
    verdicts = {f"shape {seed}: {len(rows)} measures":
                list(faults_in(rows)) if rows else ["nothing was measured"]
                for seed, rows in by_seed.items()}
    if measure is instructions:
        verdicts["what is done once"] = list(faults_in_means(every_row))
    print(f"1..{len(verdicts)}")
    for number, (name, faults) in enumerate(verdicts.items(), 1):
        print(f"{'not ok' if faults else 'ok'} {number} - {name}")
        for fault in faults:
            print(f"# {fault}")
    for row in every_row if args.show else []:
        print(f"# {row}")
    return 1 if any(verdicts.values()) else 0


if __name__ == "__main__":
    sys.exit(main())
