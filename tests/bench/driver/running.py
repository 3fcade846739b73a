"""Runs one process and takes one figure from it.

A run counts only if the process succeeded, on the engine and the GLib that were asked for.
"""

import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

Command = Sequence[str | Path]

ATTACHED = "attached to GLib"
CORES = frozenset(os.sched_getaffinity(0))


class RunFailed(Exception):
    pass


@dataclass(frozen=True)
class Setup:
    """What a program runs on."""

    environment: dict[str, str]
    glib: str | None = None  # The version that it must report, if it reports one.
    attached: bool = False
    wrapper: Command = ()
    # Cores differ in speed from moment to moment, so both sides get the same one where they can.
    cores: frozenset[int] = frozenset({max(CORES)})

    def with_variables(self, **variables: str) -> "Setup":
        return replace(self, environment=self.environment | variables)

    def requiring_engine(self) -> "Setup":
        return replace(self.with_variables(GSIGNAL_MODE="require", GSIGNAL_VERBOSE="1"),
                       attached=True)

    def preloading(self, library: Path) -> "Setup":
        return self.with_variables(LD_PRELOAD=str(library)).requiring_engine()

    def on_all_cores(self) -> "Setup":
        return replace(self, cores=CORES)

    def under(self, *wrapper: str | Path) -> "Setup":
        return replace(self, wrapper=wrapper)


def run(setup: Setup, command: Command) -> str:
    argv = [str(word) for word in (*setup.wrapper, *command)]
    os.sched_setaffinity(0, setup.cores)  # Of this thread, for the process to inherit.
    try:
        result = subprocess.run(argv, env=setup.environment, stdin=subprocess.DEVNULL,
                                capture_output=True, text=True, errors="replace", check=False)
    except OSError as error:
        raise RunFailed(f"cannot run {argv[0]}: {error.strerror}") from error
    finally:
        os.sched_setaffinity(0, CORES)
    if result.returncode:
        problem = f"ended with status {result.returncode}"
    elif (ATTACHED in result.stderr) != setup.attached:  # A failed preload is only a warning.
        problem = f"did not run on {'libgsignal' if setup.attached else 'stock GLib'}"
    else:
        return result.stdout
    raise RunFailed(f"{' '.join(argv)} {problem}\n{result.stderr}")


def nanoseconds(setup: Setup, command: Command) -> float:
    start = time.perf_counter_ns()
    run(setup, command)
    return time.perf_counter_ns() - start


def callgrind(setup: Setup, output: Path, *options: str) -> Setup:
    return setup.on_all_cores().under("valgrind", "--quiet", "--tool=callgrind",
                                      f"--callgrind-out-file={output}", *options)


def total_of(profile: Path) -> int:
    total = re.search(r"^totals: (\d+)", profile.read_text(errors="replace"), re.MULTILINE)
    if not total:
        raise RunFailed(f"{profile} has no total")
    return int(total[1])


def instructions(setup: Setup, command: Command, profile: Path) -> float:
    run(callgrind(setup, profile), command)
    return total_of(profile)


def run_row(setup: Setup, program: Path, key: str, seconds: float) -> dict[str, Any]:
    report = json.loads(run(setup, [program, f"--benchmark_filter=^{re.escape(key)}(/|$)",
                                    f"--benchmark_min_time={seconds}", "--benchmark_format=json"]))
    if setup.glib not in (None, report["context"]["glib"]):
        raise RunFailed(f"{program} ran on GLib {report['context']['glib']}, not {setup.glib}")
    result: dict[str, Any] = report["benchmarks"][0]
    return result


def row_cost(setup: Setup, program: Path, key: str, seconds: float) -> float:
    """The bytes that a row weighed, or else the nanoseconds of one iteration."""
    result = run_row(setup, program, key, seconds)
    # Two threads wait for each other, and that is a cost. One thread waits only for the machine.
    return float(result.get("bytes", result["real_time" if result["threads"] > 1 else "cpu_time"]))


def row_instructions(setup: Setup, program: Path, key: str, seconds: float,
                     profile: Path) -> float:
    """The instructions of one iteration of a row that has one thread."""
    with tempfile.TemporaryDirectory() as directory:
        # Count from the last start of the clock to its stop. Callgrind numbers each such part.
        timed_parts = callgrind(setup, Path(directory, "part"),
                                "--zero-before=benchmark::State::ResumeTiming()",
                                "--dump-before=benchmark::State::FinishKeepRunning()")
        result = run_row(timed_parts, program, key, seconds)
        last = max(Path(directory).glob("part.*"), key=lambda part: int(part.suffix[1:]))
        profile.write_bytes(last.read_bytes())
    return total_of(profile) / int(result["iterations"])
