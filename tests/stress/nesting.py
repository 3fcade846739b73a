#!/usr/bin/env python3
"""Checks that every kind of emission nests at least as deep as on stock GLib with the same stack.

usage: nesting.py LIBRARY PROGRAM
"""

import os
import subprocess
import sys


def depths(program: str, **variables: str) -> dict[str, int]:
    result = subprocess.run(program, env=os.environ | variables, capture_output=True, text=True)
    if result.returncode != 0 or (variables and "attached to GLib" not in result.stderr):
        sys.exit(f"{result.stdout}{result.stderr}exit status {result.returncode} with {variables}")
    return {kind: int(depth) for kind, depth in map(str.split, result.stdout.splitlines())}


if __name__ == "__main__":
    library, program = sys.argv[1:]
    stock = depths(program)
    ours = depths(program, LD_PRELOAD=library, GSIGNAL_MODE="require", GSIGNAL_VERBOSE="1")
    print(f"1..{len(stock)}")
    for kind, depth in stock.items():
        print(f"{'ok' if ours[kind] >= depth else 'not ok'} - {kind}: {ours[kind]}, stock {depth}")
