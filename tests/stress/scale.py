#!/usr/bin/env python3
"""Checks that ten times the size costs about ten times the memory, or the instructions.

usage: scale.py memory|instructions PROGRAM

PROGRAM is built from scale.cpp. Instructions stand for time, which a test cannot measure reliably.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# A table that doubles can be 16 times larger for 10 times the entries. A square would give 100.
MOST_MEMORY_RATIO = 17
MOST_INSTRUCTION_RATIO = 14

Cost = tuple[str, str, int]  # A workload, its size and what it cost.


def runs(*command: str) -> list[list[str]]:
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [line.split() for line in output.splitlines()]


def memory(program: str) -> list[Cost]:
    return [(name, size, int(kib)) for name, size, _, kib in runs(program, "1")]


def instructions(program: str) -> list[Cost]:
    if not shutil.which("valgrind"):
        print("SKIP: counting instructions needs valgrind (scripts/install-packages stress)")
        sys.exit(77)
    divisor = "1" if os.environ.get("GSIGNAL_TEST_LONG") == "1" else "40"
    with tempfile.TemporaryDirectory() as folder:
        callgrind = ["valgrind", "--quiet", "--tool=callgrind", "--toggle-collect=measured_part"]
        results = runs(*callgrind, f"--callgrind-out-file={folder}/%p", program, divisor)
        return [
            (name, size, int(re.findall(r"(?m)^totals: (\d+)", Path(folder, pid).read_text())[0]))
            for name, size, pid, _ in results
        ]


def main() -> None:
    measure, unit, most = {
        "memory": (memory, "KiB", MOST_MEMORY_RATIO),
        "instructions": (instructions, "instructions", MOST_INSTRUCTION_RATIO),
    }[sys.argv[1]]
    costs = measure(sys.argv[2])
    print(f"1..{len(costs) // 2}")
    for (name, small_size, small), (_, size, large) in zip(costs[::2], costs[1::2]):
        ratio = large / small
        print(
            f"{'ok' if ratio <= most else 'not ok'} - {name}: {ratio:.1f} times"
            f" ({small_size} cost {small} {unit}, {size} cost {large})"
        )


if __name__ == "__main__":
    main()
