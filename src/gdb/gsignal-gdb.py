"""Loads libgsignal's helpers. gdb runs the installed copy by itself; `source` this one."""

import os
import sys


def load_gsignal_helpers() -> None:
    # A cache would be left behind when the package is removed.
    before = sys.path, sys.dont_write_bytecode
    sys.path = [os.path.dirname(os.path.realpath(__file__)), *sys.path]
    sys.dont_write_bytecode = True
    try:
        from gsignal_gdb import commands, frames
    finally:
        sys.path, sys.dont_write_bytecode = before
    commands.register()
    frames.register()


load_gsignal_helpers()
