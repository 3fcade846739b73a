"""Debuggers and tracers put breakpoints where the library puts its jumps."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from programs import BUILT, LIBRARY, ON_OURS, ON_STOCK, Case, Result, execute, host_path, run

SKIPPED = 77
PAGE = os.sysconf("SC_PAGESIZE")


class UnderGdb(Case):
    # It stops in the function, if the program gets there, and steps over the breakpoint.
    BREAK = ["break g_signal_emit", "ignore $bpnum 1000"]

    def run_gdb(self, commands: Sequence[str], preload: str = LIBRARY) -> str:
        """What the program prints, on both streams. It must exit normally."""
        if not shutil.which("gdb"):
            self.skipTest("gdb is not installed")
        with tempfile.NamedTemporaryFile("r") as output:
            setup = ["set breakpoint pending on", "set auto-load off",
                     f"set exec-wrapper env LD_PRELOAD='{preload}' GSIGNAL_VERBOSE=1",
                     f"set args stack >{output.name} 2>&1"]
            options = [f"--eval-command={command}" for command in (*setup, *commands)]
            session = execute(["gdb", "-nx", "-batch", "--readnever", *options, str(BUILT / "plain")])
            self.assertIn("exited normally", session.stdout, session.stderr)
            return output.read()

    def test_a_breakpoint_from_before_the_start_makes_the_library_pass_through(self) -> None:
        for ending in [["continue"], ["delete", "continue"]]:
            commands = [*self.BREAK, "break main", "run", *ending]
            with self.subTest(ending=ending):
                self.assertEqual(self.run_gdb(commands, preload=""), ON_STOCK)
                self.assertRegex(self.run_gdb(commands),
                                 rf"\Alibgsignal: passing through.* at g_signal_emit\+.*\n{ON_STOCK}\Z")

    def test_a_later_breakpoint_does_no_harm_to_the_engine(self) -> None:
        output = self.run_gdb(["break main", "run", *self.BREAK, "continue"])
        self.assertRegex(output, rf"\Alibgsignal: attached.*\n{ON_OURS}\Z")


def neighbour_of_a_signal_function(library: str) -> str:
    """Another function that starts in the same page as one of them."""
    table = subprocess.check_output(["nm", "--dynamic", "--defined-only", library], text=True)
    pages: dict[str, int] = {
        name: int(address, 16) // PAGE for address, name in re.findall(r"(\w+) T (\w+)", table)}
    ours = set(filter(re.compile("g_signal_(?!group_)|g_clear_signal_handler").match, pages))
    return next(name for name in sorted(pages.keys() - ours)
                if any(pages[name] == pages[each] for each in ours))


class AUprobe(Case):
    def setUp(self) -> None:
        self.glib = Path(self.enterContext(tempfile.TemporaryDirectory()), "private-glib")
        self.glib.mkdir()
        self.host = shutil.copy(host_path(), self.glib)

    def trace(self, steps: str, *, early: str = "", function: str = "g_signal_emit",
              preload: Sequence[str] = (LIBRARY,), mode: str = "auto") -> Result:
        result = run(steps, early=early, preload=preload, mode=mode, PROBED=function,
                     LD_LIBRARY_PATH=str(self.glib))
        if result.returncode == SKIPPED:
            self.skipTest("this user or kernel cannot add uprobes")
        return result

    def test_added_later_does_no_harm_to_the_engine(self) -> None:
        steps = "add_uprobe stack remove_uprobe stack"
        self.assert_prints(self.trace(steps, preload=()), f"{ON_STOCK}uprobe: hit\n{ON_STOCK}")
        self.assert_prints(self.trace(steps), f"{ON_OURS}uprobe: not hit\n{ON_OURS}")

    def test_that_is_there_first_makes_the_library_pass_through(self) -> None:
        for preload in [(), [LIBRARY]]:
            with self.subTest(preload=preload):
                result = self.trace("stack remove_uprobe stack", early="add_uprobe", preload=preload)
                self.assert_prints(result, f"{ON_STOCK}uprobe: hit\n{ON_STOCK}")

    def test_on_another_function_in_the_same_page_does_so_too(self) -> None:
        result = self.trace("", early="add_uprobe", mode="require",
                            function=neighbour_of_a_signal_function(self.host))
        self.assert_refuses(result, "differs from its file")
