#!/usr/bin/env python3
"""Show what failed or was skipped in a run of `meson test`, and end with the totals.

Each GTest, TAP or unittest case counts as a test. So does a program that prints no cases.
"""

import argparse
import json
import re
import sys
from pathlib import Path
from typing import NamedTuple

# Lines shown from each end of a failure's output. A sanitizer names the fault in its first lines.
SHOWN = 40
PASSED = re.compile(r"^(\[       OK \] .*|ok \d+\b(?!.*# SKIP).*)$", re.M)
FAILED = re.compile(r"^(\[  FAILED  \] .* \(\d+ ms\)|not ok \d+\b(?!.*# TODO).*)$", re.M)
SKIPPED = re.compile(r"^(\[  SKIPPED \] .* \(\d+ ms\)|ok \d+.*# SKIP.*)$", re.M)
UNITTEST = re.compile(r"^Ran (\d+) tests? in .*\n\n((?:OK|FAILED).*)", re.M)
# What they print about a case that passed, and empty lines.
NOISE = re.compile(r"^(\[ RUN      \] .*\n\[       OK \].*|\[-{10}\].*|ok \d+\b(?!.*# SKIP).*"
                   r"|# passed,.*|.* \.\.\. ok|)\n", re.M)


class Totals(NamedTuple):
    passed: int
    failed: int
    skipped: int


def show(heading: str, lines: list[str]) -> None:
    print(f"\n{heading}")
    if len(lines) > 2 * SHOWN:
        lines = [*lines[:SHOWN], f"({len(lines) - 2 * SHOWN} more lines are in the log)", *lines[-SHOWN:]]
    for line in lines:
        print(f"    {line}")


def count_cases(output: str) -> Totals:
    if unittest := UNITTEST.search(output):
        counts = {kind: int(count) for kind, count in re.findall(r"(\w+)=(\d+)", unittest[2])}
        failed, skipped = counts.get("failures", 0) + counts.get("errors", 0), counts.get("skipped", 0)
        # Each failed subtest is counted, so there may be more failures than tests.
        return Totals(max(int(unittest[1]) - failed - skipped, 0), failed, skipped)
    return Totals(*(len(pattern.findall(output)) for pattern in (PASSED, FAILED, SKIPPED)))


def judge(name: str, result: str, output: str) -> Totals:
    details = NOISE.sub("", output).splitlines()
    if result == "SKIP":
        show(f"SKIP {name}", details)
        return Totals(0, 0, 1)
    passed, failed, skipped = count_cases(output)
    if result not in ("OK", "EXPECTEDFAIL"):
        show(f"{result} {name}", details)
        return Totals(passed, failed or 1, skipped)
    if skipped:
        show(f"SKIP in {name}", details)
    return Totals(passed or int(not skipped), 0, skipped)


def judge_log(log: Path) -> list[Totals]:
    lines = log.read_text().splitlines() if log.exists() else []
    if not lines:
        print(f"\nNo test ran: {log} is missing or empty.")
        return [Totals(0, 1, 0)]
    return [judge(run["name"], run["result"], run.get("stdout", "") + run.get("stderr", ""))
            for run in map(json.loads, lines)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-skips", action="store_true", help="count a skip as a failure")
    parser.add_argument("logs", metavar="LOG", type=Path, nargs="+", help="Meson's testlog.json")
    args = parser.parse_args()

    totals = [total for log in args.logs for total in judge_log(log)]
    passed, failed, skipped = map(sum, zip(*totals))
    print()
    if skipped:
        print(f"{skipped} skipped{', which counts as failed' if args.no_skips else ''}")
    failed += skipped if args.no_skips else 0
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
