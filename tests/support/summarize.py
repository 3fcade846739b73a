#!/usr/bin/env python3
"""Show what failed or was skipped in a run of `meson test`, and end with the totals.

Each GTest or TAP case counts as a test. So does a program that prints no cases.
"""

import argparse
import json
import re
import sys
from pathlib import Path
from typing import NamedTuple

TAIL = 80  # Lines of output shown for a failure.
PASSED = re.compile(r"^(\[       OK \] .*|ok \d+(?!.*# SKIP).*)$", re.M)
FAILED = re.compile(r"^(\[  FAILED  \] .* \(\d+ ms\)|not ok \d+(?!.*# TODO).*)$", re.M)
SKIPPED = re.compile(r"^(\[  SKIPPED \] .* \(\d+ ms\)|ok \d+.*# SKIP.*)$", re.M)
# What GTest and the TAP runners print about a case that passed.
NOISE = re.compile(r"^(\[ RUN      \] .*\n\[       OK \].*|\[-{10}\].*|ok \d+.*|# passed,.*|)\n", re.M)


class Totals(NamedTuple):
    passed: int
    failed: int
    skipped: int


def show(heading: str, lines: list[str]) -> None:
    print(f"\n{heading}")
    if len(lines) > TAIL:
        print(f"    ({len(lines) - TAIL} earlier lines are in the log)")
    for line in lines[-TAIL:]:
        print(f"    {line}")


def judge(name: str, result: str, output: str) -> Totals:
    details = NOISE.sub("", output).splitlines()
    if result == "SKIP":
        show(f"SKIP {name}", details)
        return Totals(0, 0, 1)
    passed = len(PASSED.findall(output))
    skips = SKIPPED.findall(output)
    if skips:
        show(f"SKIP in {name}", skips)
    if result in ("OK", "EXPECTEDFAIL"):
        return Totals(passed or int(not skips), 0, len(skips))
    show(f"{result} {name}", details)
    return Totals(passed, len(FAILED.findall(output)) or 1, len(skips))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-skips", action="store_true", help="count a skip as a failure")
    parser.add_argument("log", type=Path, help="Meson's testlog.json")
    args = parser.parse_args()

    lines = args.log.read_text().splitlines() if args.log.exists() else []
    totals = [judge(run["name"], run["result"], run.get("stdout", "") + run.get("stderr", ""))
              for run in map(json.loads, lines)]
    if not totals:
        print("No test ran.")
        totals = [Totals(0, 1, 0)]
    passed, failed, skipped = map(sum, zip(*totals))
    print()
    if skipped:
        print(f"{skipped} skipped{', which counts as failed' if args.no_skips else ''}")
    failed += skipped if args.no_skips else 0
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
