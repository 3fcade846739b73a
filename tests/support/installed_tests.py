#!/usr/bin/env python3
"""Run GNOME installed tests in the sandbox.

Each LIST holds one .test path a line, relative to /usr/share/installed-tests, with any further
arguments for the program. A # begins a comment. Each test gets a scratch directory and none of the
caller's environment. The results are printed as TAP.
"""

import argparse
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import sandbox

TESTS_DIRECTORY = Path("/usr/share/installed-tests")
TAIL = 25  # Lines of output shown for a failure.


class Test(NamedTuple):
    name: str
    argv: list[str]


class Result(NamedTuple):
    error: str | None
    output: str


def entries(text: str) -> list[list[str]]:
    return [words for line in text.splitlines() if (words := shlex.split(line, comments=True))]


def load(name: str, *arguments: str) -> Test:
    path = TESTS_DIRECTORY / name
    if not path.exists():
        sandbox.skip(f"{path} is not installed (scripts/install-packages tests)")
    command = re.search(r"^Exec=(.+)", path.read_text(), re.M)
    if not command:
        sys.exit(f"{path} has no Exec line")
    return Test(shlex.join([name, *arguments]), [*shlex.split(command[1]), *arguments])


def diagnose(status: int, output: str) -> str | None:
    """Say why a program that ended so has failed, if it has."""
    if "from LD_PRELOAD cannot be preloaded" in output:  # The dynamic linker only warns.
        return "the library could not be preloaded"
    if status:
        return signal.strsignal(-status) if status < 0 else f"exit status {status}"
    if re.search(r"^(not ok\b(?!.*# TODO)|Bail out!)", output, re.M):
        return "a case failed"
    return None


def run(test: Test, root: str, environment: sandbox.Environment, timeout: float) -> Result:
    directory = tempfile.mkdtemp(dir=root)
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        status, error = 0, None
        try:
            status = sandbox.execute(test.argv, sandbox.scratch_environment(directory) | environment,
                                     cwd=directory, log=log, timeout=timeout)
        except subprocess.TimeoutExpired:
            error = f"timed out after {timeout:g} s"
        except OSError as failure:
            error = str(failure)
        log.seek(0)
        output = log.read()
    return Result(error or diagnose(status, output), output)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    sandbox.add_environment_option(parser)
    parser.add_argument("--timeout", metavar="SECONDS", type=float, default=120, help="for each test")
    parser.add_argument("lists", metavar="LIST", type=Path, nargs="+")
    args = parser.parse_args()
    tests = [load(*entry) for path in args.lists for entry in entries(path.read_text())]
    if not tests:
        parser.error("the lists name no tests")

    failed = False
    with sandbox.desktop() as (root, session):
        print(f"1..{len(tests)}")
        for number, test in enumerate(tests, 1):
            start = time.monotonic()
            result = run(test, root, session | dict(args.env), args.timeout)
            print(f"{'not ok' if result.error else 'ok'} {number} {test.name}")
            print(f"# {result.error or 'passed'}, {time.monotonic() - start:.1f} s", flush=True)
            if result.error:
                failed = True
                for line in result.output.splitlines()[-TAIL:]:
                    print(f"#   {line}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
