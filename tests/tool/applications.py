#!/usr/bin/env python3
"""Use real desktop programs under the gsignal command: open and close tabs, dialogs and windows.

Each runs in the sandbox, with a home of its own, and leaves NAME.txt, NAME.json and NAME.log in the
output directory. The status is 1 if one did not start, respond or quit as it should.
"""

import argparse
import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True
ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT))

from tests.support import sandbox  # noqa: E402

PATIENCE = 60  # Seconds. Nothing is timed, so it only has to outlast a loaded machine.
PAUSE = 0.3  # After a key, so that the program also draws and idles.


@dataclass(frozen=True)
class Application:
    command: str  # It runs in its home, which has a.txt and b.txt.
    # One round, in xdotool's names. A key in brackets opens a window, which is then closed.
    keys: str


# By Debian's name for the package.
APPLICATIONS = {
    "mousepad": Application("mousepad a.txt", "ctrl+n ctrl+w [ctrl+r] [ctrl+shift+n]"),
    "gedit": Application("gedit a.txt", "ctrl+t ctrl+w [ctrl+h] [ctrl+n]"),
    "thunar": Application("thunar .", "ctrl+t ctrl+w [alt+Return] [ctrl+n]"),
    "gnome-text-editor": Application("gnome-text-editor a.txt", "ctrl+t ctrl+w [ctrl+n]"),
    "gnote": Application("gnote", "ctrl+n h i alt+Left"),
    "gnome-system-monitor": Application("gnome-system-monitor", "alt+2 alt+3 alt+1"),
    "gnome-calculator": Application("gnome-calculator",
                                    "6 asterisk 7 Return ctrl+alt+a ctrl+alt+b [ctrl+n]"),
    "baobab": Application("baobab .", "ctrl+r [ctrl+question]"),
    "gnome-mines": Application("gnome-mines", "Tab space Right Down"),
    "meld": Application("meld a.txt b.txt", "ctrl+n ctrl+w alt+Down ctrl+r"),
    "drawing": Application("drawing", "ctrl+t ctrl+w [ctrl+n]"),
    "gnome-characters": Application("gnome-characters", "ctrl+f a r r Escape [ctrl+question]"),
    "gnome-weather": Application("gnome-weather", "Tab F10 Escape"),
}


class Failure(Exception):
    pass


class Desktop:
    """The windows of the sandbox's display."""

    def __init__(self, environment: sandbox.Environment) -> None:
        self.environment = environment

    def ask(self, *argv: str) -> str:
        return subprocess.run(argv, env=self.environment, capture_output=True, text=True,
                              errors="replace", timeout=PATIENCE, check=False).stdout

    def windows(self) -> set[int]:
        return {int(line.split()[0], 16) for line in self.ask("wmctrl", "-l").splitlines()}

    def focus(self, window: int) -> None:
        def has_focus() -> bool:
            self.ask("wmctrl", "-ia", hex(window))
            return self.ask("xdotool", "getactivewindow").strip() == str(window)

        wait_for("a window to take the focus", has_focus)

    def press(self, key: str) -> None:
        self.ask("xdotool", "key", key)
        time.sleep(PAUSE)

    def close_all_but(self, kept: set[int]) -> None:
        # A window ignores the request while a modal dialog is over it.
        def are_closed() -> bool:
            others = self.windows() - kept
            if others:
                self.ask("wmctrl", "-ic", hex(max(others)))
                time.sleep(PAUSE)
            return not others

        wait_for("a window to close", are_closed)


def wait_for(what: str, has_happened: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not has_happened():
        if time.monotonic() > deadline:
            raise Failure(f"waited in vain for {what}")
        time.sleep(0.1)


@contextlib.contextmanager
def running(argv: list[str], environment: sandbox.Environment,
            log: Path) -> Iterator[subprocess.Popen[bytes]]:
    with log.open("w") as output, subprocess.Popen(
            argv, cwd=environment["HOME"], env=environment, stdin=subprocess.DEVNULL, stdout=output,
            stderr=output, start_new_session=True) as process:
        try:
            yield process
        finally:
            process.terminate()  # The command then writes its report.
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(PATIENCE)
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def use(desktop: Desktop, process: subprocess.Popen[bytes], keys: list[str]) -> None:
    wait_for("its window", lambda: desktop.windows() or process.poll() is not None)
    time.sleep(3 * PAUSE)
    if not (windows := desktop.windows()):
        raise Failure(f"ended at once, with status {process.returncode}")
    first = {min(windows)}
    desktop.close_all_but(first)  # Some greet a new user with a dialog.
    for key in keys:
        desktop.focus(min(first))
        desktop.press(key.strip("[]"))
        if key.startswith("["):
            wait_for(f"the window of {key}", lambda: desktop.windows() - first)
            time.sleep(PAUSE)
            desktop.close_all_but(first)
    desktop.close_all_but(set())
    wait_for("its end", lambda: process.poll() is not None)
    if process.returncode != 0:
        raise Failure(f"ended with status {process.returncode}")


def try_out(name: str, args: argparse.Namespace, environment: sandbox.Environment) -> None:
    application = APPLICATIONS[name]
    argv = application.command.split()
    if not shutil.which(argv[0], path=environment["PATH"]):
        raise Failure(f"is not installed (apt-get install {name})")
    for file, text in {"a.txt": "one\ntwo\n", "b.txt": "one\nthree\n"}.items():
        Path(environment["HOME"], file).write_text(text)
    base = args.output.resolve() / name
    if args.mode != "stock":
        reports = [] if args.mode == "run" else ["--json", f"{base}.json"]
        argv = [str(args.gsignal.resolve()), args.mode, "-o", f"{base}.txt", *reports, *args.option,
                "--", *argv]
    with running(argv, environment, Path(f"{base}.log")) as process:
        use(Desktop(environment), process, application.keys.split() * args.rounds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gsignal", type=Path, default=ROOT / "build-test/src/tool/gsignal")
    parser.add_argument("--mode", choices=["stock", "run", "check", "profile", "census"],
                        default="check")
    parser.add_argument("--option", action="append", default=[], help="a word for the command")
    parser.add_argument("--path", default="/usr/bin:/bin:/usr/games", help="where the programs are")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("output", type=Path, help="the directory for the reports")
    parser.add_argument("names", metavar="NAME", nargs="*", help=f"of {', '.join(APPLICATIONS)}")
    args = parser.parse_args()
    if unknown := set(args.names) - APPLICATIONS.keys():
        parser.error(f"unknown: {' '.join(sorted(unknown))}")
    for tool in ("openbox", "wmctrl", "xdotool"):
        if not shutil.which(tool):
            sandbox.skip(f"{tool} is not installed (scripts/install-packages applications)")

    failures = 0
    with sandbox.desktop() as (root, session):
        def fresh_environment() -> sandbox.Environment:
            return sandbox.scratch_environment(tempfile.mkdtemp(dir=root)) | session | {
                "PATH": args.path, "GSIGNAL_MODE": "require", "GIO_USE_VOLUME_MONITOR": "unix"}

        args.output.mkdir(parents=True, exist_ok=True)
        environment = fresh_environment()
        with running(["openbox"], environment, Path(root, "openbox.log")):
            wait_for("the window manager", lambda: Desktop(environment).ask("wmctrl", "-m"))
            for name in args.names or APPLICATIONS:
                try:
                    try_out(name, args, fresh_environment())
                    print(f"{name}: ok", flush=True)
                except Failure as failure:
                    print(f"{name}: {failure}", flush=True)
                    failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
