"""Installs and builds what the chosen sections need, and finds the versions of GLib."""

import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from tests.bench.driver.running import CORES, Setup

ROOT = Path(__file__).resolve().parents[3]


def output_of(*argv: str | Path) -> str:
    result = subprocess.run(argv, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    if result.returncode:
        sys.exit(f"{result.stdout}bench: {Path(argv[0]).name} failed")
    return result.stdout.strip()


def install_packages(areas: Iterable[str]) -> None:
    command = [str(ROOT / "scripts/install-packages"), "build", "bench", *areas]
    if subprocess.call(command, stdout=sys.stderr):
        sys.exit(1)


def targets_in(directory: Path) -> list[tuple[str, str]]:
    """The name and the file of each target. The library and the command have the same name."""
    targets = json.loads((directory / "meson-info/intro-targets.json").read_text())
    return [(target["name"], target["filename"][0]) for target in targets]


def build(directory: Path, programs: set[str]) -> None:
    """Build the library as its users get it, and these programs."""
    if not (directory / "build.ninja").exists():
        print(f"Building in {directory}", file=sys.stderr)
        output_of("meson", "setup", directory, "-Dbenchmarks=enabled", "-Dtests=disabled")
    if programs - dict(targets_in(directory)).keys():  # Their packages came after the last setup.
        output_of("meson", "setup", "--reconfigure", directory, "-Dbenchmarks=enabled")
    if missing := programs - dict(targets_in(directory)).keys():
        sys.exit(f"bench: Meson did not find the libraries for {', '.join(sorted(missing))}; "
                 f"see {directory}/meson-logs/meson-log.txt")
    files = [os.path.relpath(file, directory) for name, file in targets_in(directory)
             if name in programs or ".so" in file and name == "gsignal"]
    output_of("ninja", "-C", directory, *files)


def stock_glib(version: str) -> Setup | None:
    """The setup that gives a program this version of GLib, if it can be had."""
    environment = {"PATH": os.environ.get("PATH", os.defpath)}
    if output_of("pkg-config", "--modversion", "gobject-2.0").startswith(f"{version}."):
        return Setup(environment, version)
    subprocess.call([ROOT / "scripts/install-glibs", version], stdout=sys.stderr)
    found = subprocess.run([ROOT / "tests/support/glib_version.py", version, "--", "printenv",
                            "LD_LIBRARY_PATH"], stdout=subprocess.PIPE, text=True, check=False)
    if found.returncode:
        return None
    return Setup(environment | {"LD_LIBRARY_PATH": found.stdout.strip()}, version)


def describe_machine() -> str:
    processor = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return (f"Measured on {len(CORES)} cores of "
            f"{processor[1] if processor else platform.machine()}, under {system}.")
