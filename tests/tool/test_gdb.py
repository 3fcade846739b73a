"""The gdb helpers, on the library as it is built and as distributions strip it."""

import re
import shutil
import subprocess
from pathlib import Path

from command import BUILD, ROOT, Case, Word, scene

SCRIPT = ROOT / "src/gdb/gsignal-gdb.py"
LIBRARY = (BUILD / "abi/libgsignal.so.0").resolve()
CROWDED = """\
ADDRESS [Model] has 6 handlers
  changed
    id 5  on_theme at inspected.c, object ADDRESS [GObject]
    id 6  on_theme at inspected.c, data 0x40, swapped
  moved
    id 2  count_call at scene.c, data 0x20, blocked 2 times
    id 1  on_dialog_moved at inspected.c, data 0x10, after
  notify::title
    id 4  on_theme at inspected.c, data 0x30, swapped
  scaled
    id 7  closure ADDRESS marshalled by marshal_nothing at inspected.c, data 0x50
"""
EMISSIONS = ["changed", "saved", "notify::title", "moved", "changed::size"]


class Helpers(Case):
    def gdb(self, program: list[Word], *commands: str, core: bool = False, load: bool = True) -> str:
        """What the commands print once the program has stopped, without what changes from run to run."""
        # No debug files, so the result does not depend on which are installed.
        setup = ["set debug-file-directory /nowhere", "set debuginfod enabled off"]
        steps = ["core-file core" if core else "run", *([f"source {SCRIPT}"] if load else []), r"echo BEGIN\n"]
        result = self.run_command("-nx", "-batch", *[f"--init-eval-command={line}" for line in setup],
                                  *[f"--eval-command={line}" for line in [*steps, *commands]],
                                  *self.gdb_options, "--args", *program, command="gdb", env=self.variables)
        self.errors = result.stderr
        self.assertNotIn("Python Exception", result.stderr)
        return re.sub(r"\.c:\d+", ".c", re.sub(r"0x\w{6,}", "ADDRESS", result.stdout.partition("BEGIN\n")[2]))

    def setUp(self) -> None:
        super().setUp()
        self.variables: dict[str, str] = {}
        self.gdb_options: list[str] = []

    def strip(self) -> None:
        copy = self.directory / "libgsignal.so.0"
        subprocess.run(["strip", "--strip-unneeded", "-o", copy, LIBRARY], check=True)
        self.gdb_options = [f"--init-eval-command=set environment LD_PRELOAD={copy}"]

    def assert_folded(self, backtrace: str) -> None:
        self.assertEqual(re.findall(r"<emit signal (\S+) on instance ADDRESS \[Model\]>", backtrace), EMISSIONS,
                         backtrace)
        self.assertRegex(backtrace, r"stop_here .*\n.*<emit signal changed ")
        self.assertRegex(backtrace, r"set_title .*\n.*<emit signal moved ")
        # Only the disconnect is left, between its notifier and its caller.
        rest = re.sub(r"(?s)emit_with_values .*disconnect_one ", "", backtrace)
        self.assertNotRegex(rest, "gsig::|libgsignal")
        self.assertRegex(backtrace, r"emit_with_values .*\n.*(gsig::|libgsignal)")

    def test_handlers_are_listed_by_signal(self) -> None:
        self.assertEqual(self.gdb(scene("has_every_kind_of_handler"), "gsignal handlers crowded",
                                  "gsignal handlers *lone", "gsignal handlers bare", "gsignal handlers 0",
                                  "gsignal handlers absent"),
                         CROWDED + "ADDRESS [Model] has 1 handler\n  saved\n    id 8  count_call at scene.c, data 0x0\n"
                                   "ADDRESS [GObject] has 0 handlers\n")
        self.assertRegex(self.errors, 'There is no instance at 0x0.\nNo symbol "absent"')

    def test_each_emission_is_one_line(self) -> None:
        for level in [0, 2]:
            with self.subTest(level=level):
                self.assert_folded(self.gdb(scene("stops_deep_in_emissions", level=level), "backtrace"))

    def test_a_core_file_of_a_stripped_library_gives_the_same(self) -> None:
        self.strip()
        for name, command in [("has_every_kind_of_handler", "gsignal handlers crowded"),
                              ("stops_deep_in_emissions", "backtrace")]:
            self.gdb(scene(name), "generate-core-file core", load=False)
            output = self.gdb(scene(name), command, core=True)
            if command == "backtrace":
                self.assertNotIn("gsig::", output)
                self.assert_folded(output)
            else:
                self.assertEqual(output, CROWDED)

    def test_they_work_under_the_command(self) -> None:
        result = self.run_command("check", "--", "gdb", "-nx", "-batch", "-iex", "set debuginfod enabled off", "-x",
                                  SCRIPT, "-ex", "run", "-ex", "backtrace", "--args", *scene("stops_deep_in_emissions"))
        self.assertEqual(re.findall(r"<emit signal (\S+) ", result.stdout), EMISSIONS, result.stdout)

    def test_gdb_loads_what_is_installed_by_itself(self) -> None:
        installed = self.run_command("introspect", "--installed", BUILD, command="meson").stdout
        files = re.findall(r'"([^"]+)": "([^"]+/gdb/auto-load)(/[^"]+)/((?:gsignal_gdb/|libgsignal)[^"]+)"', installed)
        self.assertEqual({Path(source) for source, *_ in files}, set(SCRIPT.parent.rglob("*.py")))
        self.assertIn(f'"{files[0][2]}/{LIBRARY.name}"', installed)
        # The same layout, around the library where it lies now.
        for source, _, _, name in files:
            target = self.directory / LIBRARY.parent.relative_to("/") / name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target)
        self.gdb_options = [f"--init-eval-command=set auto-load {setting} {self.directory}"
                            for setting in ["scripts-directory", "safe-path"]]
        self.assert_folded(self.gdb(scene("stops_deep_in_emissions"), "backtrace", load=False))
