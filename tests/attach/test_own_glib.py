"""A library of the program finds a GLib of its own by its run path."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from programs import BUILT, LIBRARY, ON_OURS, Case, Result, execute, shim


def diagnose(program: str | Path) -> list[str]:
    """What to preload and the explanation, or nothing."""
    result = execute([str(BUILT / "own-glib-driver"), str(program), LIBRARY], LD_LIBRARY_PATH="")
    assert (result.returncode, result.stderr) == (0, ""), result
    return result.stdout.splitlines()


class AProgramWithItsOwnGLib(Case):
    def install(self, prefix: str = "bundle") -> None:
        self.bundle = Path(self.enterContext(tempfile.TemporaryDirectory(prefix=prefix))).resolve()
        self.program = shutil.copy(BUILT / "indirect", self.bundle)
        shutil.copy(BUILT / "libsteps.so", self.bundle)
        self.glib = self.bundle / "own-glib"
        self.glib.mkdir()
        listing = subprocess.check_output(["ldd", LIBRARY], text=True)
        for library in re.findall(r"lib(?:glib|gobject)-2\S+ => (\S+)", listing):
            shutil.copy(library, self.glib)

    def start(self, preload: list[str], search_path: str = "") -> Result:
        return execute([self.program, "host_directory", "stack"], preload, GSIGNAL_MODE="require",
                       LD_LIBRARY_PATH=search_path)

    def test_gets_it_on_stock_and_loses_it_to_plain_preloading(self) -> None:
        self.install()
        self.assertIn(str(self.glib), self.start([]).stdout)
        self.assertNotIn(str(self.glib), self.start([LIBRARY]).stdout)

    def test_runs_on_it_and_on_the_engine_with_what_the_command_preloads(self) -> None:
        self.install()
        preload, explanation = diagnose(self.program)
        self.assertIn(f"its own GLib in {self.glib}.", explanation)
        self.assert_prints(self.start([preload, LIBRARY]), f"{self.glib}\n{ON_OURS}")

    def test_is_recognized_through_a_link(self) -> None:
        self.install()
        link = self.glib / "link"
        link.symlink_to(self.program)
        self.assertIn(str(self.glib), diagnose(link)[0])

    def test_in_a_directory_that_cannot_be_preloaded_is_given_a_remedy_that_works(self) -> None:
        self.install(prefix="my bundle")
        preload, explanation = diagnose(self.program)
        self.assertEqual(preload, "")
        self.assertRegex(explanation, rf"{re.escape(str(self.glib))}.*LD_LIBRARY_PATH")
        self.assert_prints(self.start([LIBRARY], search_path=str(self.glib)),
                           f"{self.glib}\n{ON_OURS}")

    def test_is_told_if_that_is_too_old(self) -> None:
        self.install()
        shutil.copy(shim("old-gobject"), self.glib / "libgobject-2.0.so.0")
        preload, explanation = diagnose(self.program)
        self.assertEqual(preload, "")
        self.assertIn("too old for libgsignal", explanation)


class AnyOtherProgram(Case):
    def test_needs_nothing_and_is_not_run(self) -> None:
        with tempfile.TemporaryDirectory() as directory:
            script = Path(directory, "script")
            script.write_text('#!/bin/sh\nrm "$0"\n')
            script.chmod(0o700)
            for program in [BUILT / "plain", BUILT / "indirect", Path("/bin/sh"), script,
                            Path(directory, "missing")]:
                with self.subTest(program):
                    self.assertEqual(diagnose(program), [])
            self.assertTrue(script.exists())
