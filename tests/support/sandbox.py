#!/usr/bin/env python3
"""Run a command where it can reach nothing of the machine's.

The command gets a loopback-only network namespace, a private X server and session bus, and scratch
home and temporary directories. It keeps the working directory, the standard streams and the rest of
the environment, and its exit status is passed on. What it leaves running is ended.
"""

import argparse
import contextlib
import fcntl
import os
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, NoReturn

Environment = dict[str, str]

SKIPPED = 77  # The exit status that Meson reads as a skip.
OUTER_NETNS = "GSIGNAL_TEST_OUTER_NETNS"
SIOCSIFFLAGS, IFF_UP = 0x8914, 1

# No service directories: a test must not activate portals, dconf and the like.
BUS_CONFIG = """<busconfig>
  <type>session</type>
  <listen>unix:dir={}</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow send_destination="*" eavesdrop="true"/>
    <allow eavesdrop="true"/>
    <allow own="*"/>
  </policy>
</busconfig>
"""

# An abstract socket only, so that the display belongs to this network namespace.
XVFB = "Xvfb -displayfd 1 -screen 0 1280x1024x24 -noreset -nolisten tcp -nolisten unix".split()

BASE_ENVIRONMENT = {
    "PATH": "/usr/bin:/bin",
    "LC_ALL": "C.UTF-8",
    "GDK_BACKEND": "x11",
    "GIO_USE_VFS": "local",
    "GSETTINGS_BACKEND": "memory",
    "GSK_RENDERER": "cairo",
    "GTK_A11Y": "test",
    "NO_AT_BRIDGE": "1",
}


def skip(reason: str) -> NoReturn:
    print(f"SKIP: {reason}", file=sys.stderr)
    sys.exit(SKIPPED)


def isolate_network() -> None:
    """Start this script again in a new network namespace that has only loopback, or skip."""
    netns = os.readlink("/proc/self/ns/net")
    if OUTER_NETNS not in os.environ:
        os.environ[OUTER_NETNS] = netns
        for unshare in (["unshare", "-n"], ["unshare", "-rn"]):
            with contextlib.suppress(OSError):
                if subprocess.call([*unshare, "true"], stderr=subprocess.DEVNULL) == 0:
                    os.execvp("unshare", [*unshare, sys.executable, *sys.argv])
    interfaces = [name for _, name in socket.if_nameindex()]
    if os.environ.pop(OUTER_NETNS) == netns or interfaces != ["lo"]:
        skip("cannot enter a loopback-only network namespace (see unshare(1))")
    with socket.socket() as sock:
        fcntl.ioctl(sock, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))


def scratch_environment(directory: str) -> Environment:
    """Make home, temporary and XDG directories, and a whole environment that uses them."""
    environment = dict(BASE_ENVIRONMENT)
    for key in ("HOME", "TMPDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME",
                "XDG_RUNTIME_DIR", "XDG_STATE_HOME"):
        environment[key] = os.path.join(directory, key.lower())
        os.mkdir(environment[key], 0o700)
    # Sockets in the file system cross network namespaces: stay off the machine's services.
    environment["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={directory}/no-system-bus"
    environment["CUPS_SERVER"] = f"{directory}/no-cups"
    return environment


@contextlib.contextmanager
def server(argv: Sequence[str], environment: Environment) -> Iterator[str]:
    """Run a server for the duration of the block, and yield the address that it prints."""
    program = shutil.which(argv[0], path=environment["PATH"])
    if not program:
        skip(f"{argv[0]} is not installed (scripts/install-packages tests)")
    with tempfile.TemporaryFile("w+") as log, open(program, "rb") as turn:
        # Servers start in turn. Every sandbox's display is :0, and a starting Xvfb writes, reads and
        # deletes a keymap that is named after its display, in a directory that they all share.
        fcntl.flock(turn, fcntl.LOCK_EX)
        with subprocess.Popen(argv, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=log, text=True) as process:
            try:
                assert process.stdout
                address = process.stdout.readline().strip()
                fcntl.flock(turn, fcntl.LOCK_UN)
                if not address:
                    log.seek(0)
                    sys.exit(f"{argv[0]} did not start:\n{log.read()}")
                yield address
            finally:
                process.terminate()


@contextlib.contextmanager
def desktop() -> Iterator[tuple[str, Environment]]:
    """Isolate this script; yield a scratch directory and the variables that name display and bus.

    The script starts again from its beginning, so enter this before anything that has an effect.
    """
    isolate_network()
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    with tempfile.TemporaryDirectory(prefix="gsignal-") as root:
        environment = scratch_environment(root)
        config = Path(root, "bus.conf")
        config.write_text(BUS_CONFIG.format(root))
        dbus = ["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"]
        with server(XVFB, environment) as display, server(dbus, environment) as bus:
            yield root, {"DISPLAY": f":{display}", "DBUS_SESSION_BUS_ADDRESS": bus}


def execute(argv: Sequence[str], environment: Environment, *, cwd: str | None = None,
            log: IO[str] | None = None, timeout: float | None = None) -> int:
    """Run a command, end what it leaves behind, and return its status as subprocess does."""
    process = subprocess.Popen(argv, cwd=cwd, env=environment, stdout=log, stderr=log,
                               stdin=subprocess.DEVNULL if log else None, start_new_session=True)
    try:
        return process.wait(timeout)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def assignment(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not key or not equals:
        raise argparse.ArgumentTypeError(f"'{text}' is not KEY=VALUE")
    return key, value


def add_environment_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--env", metavar="KEY=VALUE", type=assignment, action="append", default=[],
                        help="set a variable, such as LD_PRELOAD, for what is run alone")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_environment_option(parser)
    parser.add_argument("command", metavar="COMMAND", nargs="+", help="what to run, after --")
    args = parser.parse_args()

    with desktop() as (root, session):
        scratch = scratch_environment(tempfile.mkdtemp(dir=root))
        scratch["PATH"] = os.environ.get("PATH", scratch["PATH"])
        try:
            status = execute(args.command, {**os.environ, **scratch, **session, **dict(args.env)})
        except OSError as error:
            sys.exit(f"cannot run {args.command[0]}: {error.strerror}")
    return 128 - status if status < 0 else status


if __name__ == "__main__":
    sys.exit(main())
