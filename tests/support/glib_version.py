#!/usr/bin/env python3
"""Run a command on another version of GLib, chosen with LD_LIBRARY_PATH.

Before the command runs, the dynamic linker must resolve its libgobject to that version, and that
library must report the version. The command finds it in GSIGNAL_TEST_GLIB, to check for itself.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import sandbox

PRINT_VERSION = """
import ctypes
gobject = ctypes.CDLL("libgobject-2.0.so.0")
print(*(ctypes.c_uint.in_dll(gobject, f"glib_{part}_version").value for part in ("major", "minor")),
      sep=".")
"""


def library_directory(version: str) -> Path:
    """Where scripts/install-glibs puts a version's libraries."""
    cache = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(os.environ.get("GSIGNAL_GLIB_CACHE") or Path(cache, "gsignal/glib"), version, "lib")


def output_of(argv: list[str], environment: sandbox.Environment) -> str:
    return subprocess.run(argv, env=environment | {"LD_PRELOAD": ""}, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, check=False).stdout.strip()


def prove(version: str, program: str, environment: sandbox.Environment) -> None:
    """Exit unless the program will get this version."""
    loaded = output_of([sys.executable, "-IS", "-c", PRINT_VERSION], environment)
    if loaded != version:
        sys.exit(f"wanted GLib {version}, but loading it gave: {loaded}")
    # An RPATH in the program would beat LD_LIBRARY_PATH.
    linked = re.search(r"libgobject-2\.0\.so\.0 => (.+) \(", output_of(["ldd", program], environment))
    if linked and not Path(linked[1]).parent.samefile(library_directory(version)):
        sys.exit(f"wanted GLib {version}, but {program} loads {linked[1]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sandbox.add_environment_option(parser)
    parser.add_argument("version", metavar="VERSION", help="such as 2.90")
    parser.add_argument("command", metavar="COMMAND", nargs="+", help="what to run, after --")
    args = parser.parse_args()

    directory = library_directory(args.version)
    if not directory.is_dir():
        sandbox.skip(f"GLib {args.version} is not installed (scripts/install-glibs, with micromamba)")
    program = shutil.which(args.command[0])
    if not program:
        sys.exit(f"cannot run {args.command[0]}")
    environment = {**os.environ, **dict(args.env), "GSIGNAL_TEST_GLIB": args.version}
    search_path = [str(directory), environment.get("LD_LIBRARY_PATH")]
    environment["LD_LIBRARY_PATH"] = ":".join(filter(None, search_path))
    prove(args.version, program, environment)
    os.execve(program, args.command, environment)


if __name__ == "__main__":
    main()
