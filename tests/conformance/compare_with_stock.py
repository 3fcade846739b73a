#!/usr/bin/env python3
"""Run each program on stock GLib and with the library preloaded, and compare what they print.

usage: compare_with_stock.py LIBRARY PROGRAM...
"""

import difflib
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

EMULATOR = shlex.split(os.environ.get("MESON_EXE_WRAPPER", ""))


def run(program: str, **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*EMULATOR, program], env=os.environ | variables, capture_output=True,
                          text=True, errors="replace", timeout=120, check=False)


def differences(library: str, program: str) -> list[str]:
    stock = run(program, LD_PRELOAD="")
    if stock.returncode or not stock.stdout:
        return [f"on stock it ended with status {stock.returncode}", *stock.stderr.splitlines()]

    ours = run(program, LD_PRELOAD=library, GSIGNAL_MODE="require", GSIGNAL_VERBOSE="1")
    ours_stderr, attached = re.subn(r"^.*gsignal.*: attached to .*\n", "", ours.stderr, flags=re.M)
    found = list(difflib.unified_diff((stock.stdout + stock.stderr).splitlines(),
                                      (ours.stdout + ours_stderr).splitlines(),
                                      "stock", "preloaded", lineterm=""))
    if not attached:
        found.append("the engine did not attach")
    if ours.returncode:
        found.append(f"preloaded, it ended with status {ours.returncode}")
    return found


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    library, *programs = (os.path.abspath(path) for path in sys.argv[1:])
    failed = False
    print(f"1..{len(programs)}")
    for number, program in enumerate(programs, 1):
        found = differences(library, program)
        print(f"{'not ok' if found else 'ok'} {number} {Path(program).name}")
        for line in found:
            print(f"#   {line}")
        failed = failed or bool(found)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
