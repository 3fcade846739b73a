"""Runs the programs that are composed of steps/, and the tests that use them.

usage: programs.py LIBRARY BUILD_DIRECTORY TEST_MODULE
"""

import os
import shlex
import subprocess
import sys
import unittest
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

Result = subprocess.CompletedProcess[str]

LIBRARY = str(Path(sys.argv[1]).resolve())
BUILT = Path(sys.argv[2]).resolve()
EMULATOR = shlex.split(os.environ.get("MESON_EXE_WRAPPER", ""))

PLACES = ["plain handler", "notify handler", "emission through dlsym", "destroy notifier"]
ON_OURS = "".join(f"{place}: libgsignal\n" for place in PLACES)
ON_STOCK = "".join(f"{place}: GLib\n" for place in PLACES)


def shim(name: str) -> str:
    return str(BUILT / f"{name}.so")


def execute(command: Sequence[str], preload: Sequence[str] = (),
            before_exec: Callable[[], None] | None = None, **variables: str) -> Result:
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("GSIGNAL_")}
    return subprocess.run(
        command,
        env=inherited | {"LD_PRELOAD": " ".join(preload), "G_DEBUG": "fatal-warnings"} | variables,
        preexec_fn=before_exec,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


def run(steps: str = "", *, early: str = "", program: str = "plain",
        preload: Sequence[str] = (LIBRARY,), mode: str = "require", under: Sequence[str] = (),
        **more: Any) -> Result:
    """Runs `early` in the constructor of one of the program's libraries, and `steps` in main()."""
    command = [*under, *EMULATOR, str(BUILT / program), *steps.split()]
    return execute(command, preload, EARLY_STEPS=early, LIBRARY=LIBRARY, GSIGNAL_MODE=mode, **more)


def host_path() -> str:
    """The libgobject that the programs load."""
    return run(GSIGNAL_VERBOSE="1").stderr.partition(" in ")[2].strip()


class Case(unittest.TestCase):
    maxDiff = None

    def assert_prints(self, result: Result, stdout: str, stderr: str = "") -> None:
        """`stderr` is a regular expression for all of it."""
        self.assertRegex(result.stderr, rf"\A{stderr}\Z")
        self.assertEqual((result.returncode, result.stdout), (0, stdout))

    def assert_refuses(self, result: Result, reason: str) -> None:
        self.assertRegex(result.stderr, rf"\Alibgsignal: .*require.*cannot attach: .*{reason}.*\n\Z")
        self.assertEqual((result.returncode, result.stdout), (1, ""))

    def on_stock(self, steps: str = "", **more: Any) -> str:
        result = run(steps, preload=(), **more)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertNotEqual(result.stdout, "")
        return result.stdout


if __name__ == "__main__":
    outcome = unittest.main(sys.argv[3], argv=sys.argv[:1], verbosity=2, exit=False).result
    sys.exit(1 if not outcome.wasSuccessful() or not outcome.testsRun else 77 if outcome.skipped else 0)
