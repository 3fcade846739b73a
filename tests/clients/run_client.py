#!/usr/bin/env python3
"""Runs a client that checks its own results, first on stock GLib and then on libgsignal.

usage: run_client.py LIBRARY PROGRAM [ARGUMENT...]

The run on stock proves that the client's expectations are GLib's. The run with LIBRARY preloaded
must pass too, must report that the engine attached, and may log nothing that stock did not.
"""

import os
import re
import subprocess
import sys
from collections.abc import Callable

TIMEOUT = 100


def log_lines(text: str) -> set[str]:
    """The lines of a log, without process ids, times and addresses."""
    return {re.sub(r"0x[0-9a-f]+|\d+", "N", line) for line in text.splitlines() if line.strip()}


def compare_with_stock(library: str, run: Callable[[dict[str, str]], str]) -> None:
    """Calls run(variables), which returns the client's stderr, without and with the library."""
    stock_log = run({})
    our_log = run({"LD_PRELOAD": library, "GSIGNAL_MODE": "require", "GSIGNAL_VERBOSE": "1"})

    # The loader only warns about a library that it cannot preload.
    our_log, attached = re.subn(r"(?m)^.*gsignal.*: attached to GLib.*$", "", our_log)
    if not attached:
        sys.exit(f"the engine did not report that it attached:\n{our_log}")
    if new := log_lines(our_log) - log_lines(stock_log):
        sys.exit("logged only with libgsignal:\n" + "\n".join(sorted(new)))


def main() -> None:
    library, *command = sys.argv[1:]

    def run(variables: dict[str, str]) -> str:
        engine = "libgsignal" if variables else "stock GLib"
        print(f"-- on {engine}", flush=True)
        result = subprocess.run(
            command, env=os.environ | variables, stderr=subprocess.PIPE, text=True, timeout=TIMEOUT
        )
        if result.returncode != 0:
            sys.exit(f"{result.stderr}\nexit status {result.returncode} on {engine}")
        return result.stderr

    compare_with_stock(library, run)


if __name__ == "__main__":
    main()
