#!/usr/bin/env python3
"""Clicks through gtk3-widget-factory with xdotool, on stock GLib and on libgsignal.

usage: widget_factory.py LIBRARY PROBE

PROBE is a GTK module that says where each widget is and what became of it after the click.
"""

import os
import subprocess
import sys
import tempfile
import threading

from run_client import TIMEOUT, compare_with_stock

EXPECTED_ANSWERS = [
    "checkbutton1 active=FALSE",
    "togglebutton1 active=TRUE",
    "radiobutton2 active=TRUE",
    "switch1 state=TRUE",
    # Only the program's own "icon-release" handler makes this entry show progress.
    "entry1 progress-fraction=0.250000",
    'toplevel_stack visible-child-name="page2"',
    'toplevel_stack visible-child-name="page3"',
]


def xdotool(*arguments: str) -> None:
    subprocess.run(["xdotool", *arguments], check=True)


def click_through(probe: str, variables: dict[str, str]) -> str:
    answers = []
    with tempfile.TemporaryFile("w+") as log, subprocess.Popen(
        ["gtk3-widget-factory"],
        env=os.environ | variables | {"GTK3_MODULES": probe},
        stdout=subprocess.PIPE,
        stderr=log,
        text=True,
    ) as factory:
        watchdog = threading.Timer(TIMEOUT, factory.kill)
        watchdog.start()
        try:
            assert factory.stdout
            for line in factory.stdout:
                print(line, end="", flush=True)
                verb, _, rest = line.strip().partition(" ")
                if verb == "click":
                    xdotool("mousemove", *rest.split(), "click", "1")
                elif verb == "answer":
                    answers.append(rest)
                    if len(answers) == len(EXPECTED_ANSWERS):
                        xdotool("key", "ctrl+q")
            status = factory.wait()
        finally:
            watchdog.cancel()
            factory.kill()
        log.seek(0)
        logged = log.read()
    if status != 0 or answers != EXPECTED_ANSWERS:
        sys.exit(f"{logged}\nexit status {status}\nanswers  {answers}\nexpected {EXPECTED_ANSWERS}")
    return logged


if __name__ == "__main__":
    library, probe = (os.path.abspath(path) for path in sys.argv[1:])
    compare_with_stock(library, lambda variables: click_through(probe, variables))
