"""The additions from Python, JavaScript and Vala, through the typelib and the Vala API.

usage: test_bindings.py GSIGNAL VALA_EXAMPLE, run by a Python that has PyGObject.
"""

import os
import subprocess
import sys
import unittest
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
GSIGNAL, VALA_EXAMPLE = sys.argv[1:3]
RUN = [GSIGNAL, "run", "--"]
IMPORT = """
import gi
gi.require_version("Gsignal", "0")
from gi.repository import GLib, GObject, Gsignal
"""
DOOR = """
import gi
from gi.repository import GObject
class Door(GObject.Object):
    __gsignals__ = {"rung": (GObject.SignalFlags.RUN_LAST, None, (str, object))}
door = Door()
"""


def run(*argv: str | Path, mode: str = "require") -> str:
    return subprocess.run(argv, env=os.environ | {"GSIGNAL_MODE": mode}, text=True, check=False, timeout=200,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


class Python(unittest.TestCase):
    def test_lists_spies_and_marks(self) -> None:
        output = run(*RUN, sys.executable, "-c", IMPORT + DOOR + """
import threading
mark = Gsignal.Mark.new()
ids = [door.connect("rung", lambda *_: None) for _ in range(3)]
print([h.id for h in Gsignal.list_handlers(door)] == ids, [h.id for h in mark.list_handlers()] == ids)
spy = Gsignal.Spy.new(door, "rung")
threading.Timer(0.01, door.emit, ["rung", "Ada", [1]]).start()
print(spy.wait(1, 100 * GLib.USEC_PER_SEC), spy.get_arguments(0), spy.get_argument(0, 0))
try:
    mark.check_handlers()
except GLib.Error as error:
    print(error.matches(Gsignal.error_quark(), Gsignal.Error.HANDLERS_LEFT), error.message.split()[8])
del door
print(mark.check_handlers(), spy.get_count())
""")
        self.assertEqual(output, "True True\nTrue ['Ada', [1]] Ada\nTrue __main__+Door::rung\nTrue 1\n")

    def test_is_told_to_use_the_command_if_it_loads_the_library_too_late(self) -> None:
        output = run(sys.executable, "-c", DOOR + IMPORT + """
spy = Gsignal.Spy.new(door, "rung")
door.emit("rung", "Ada", None)
print(spy.get_count(), flush=True)
Gsignal.list_handlers(door)
""", mode="auto")
        self.assertRegex(output, r"(?s)\A1\nTraceback.*gsignal-error-quark: .*'gsignal run -- PROGRAM'")


class JavaScript(unittest.TestCase):
    def test_lists_spies_and_marks(self) -> None:
        self.assertEqual(run(*RUN, "gjs", EXAMPLES / "spy.js"),
                         "Listed: true\nChanged: 0,0,1; added: 1\nLeft: GListStore\n")

    def test_is_told_to_use_the_command_if_it_loads_the_library_too_late(self) -> None:
        self.assertIn("'gsignal run -- PROGRAM'", run("gjs", EXAMPLES / "spy.js", mode="auto"))


class Vala(unittest.TestCase):
    def test_lists_spies_and_marks(self) -> None:
        self.assertEqual(run(VALA_EXAMPLE), "Listed: true\nRung by Ada\nLeft: Door\n")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[3:])
