#!/usr/bin/env python3
"""Check that the scripts here isolate what they run, and fail when they should."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import installed_tests
import layers
import sandbox

HERE = Path(__file__).resolve().parent


def run(script: str, *arguments: str | Path, **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, HERE / script, *arguments], env=os.environ | variables,
                          capture_output=True, text=True, check=False)


class Sandbox(unittest.TestCase):
    def inside(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        result = run("sandbox.py", *arguments)
        if result.returncode == sandbox.SKIPPED:
            self.skipTest(result.stderr.strip())
        return result

    def test_has_only_loopback(self) -> None:
        result = self.inside("--", sys.executable, "-c", "import socket; print(socket.if_nameindex())")
        self.assertEqual(result.stdout, "[(1, 'lo')]\n")

    def test_passes_on_variables_and_the_status_and_removes_its_home(self) -> None:
        result = self.inside("--env", "A=b=c", "--", "sh", "-c", 'echo "$A"; echo "$HOME"; exit 3')
        value, home = result.stdout.splitlines()
        self.assertEqual((value, result.returncode), ("b=c", 3))
        self.assertFalse(Path(home).exists())


class GLibVersion(unittest.TestCase):
    def test_a_missing_version_is_a_skip_and_an_empty_one_a_failure(self) -> None:
        with tempfile.TemporaryDirectory() as cache:
            arguments = ("glib_version.py", "2.2", "--", "true")
            self.assertEqual(run(*arguments, GSIGNAL_GLIB_CACHE=cache).returncode, sandbox.SKIPPED)
            Path(cache, "2.2/lib").mkdir(parents=True)
            result = run(*arguments, GSIGNAL_GLIB_CACHE=cache)
        self.assertEqual(result.returncode, 1)
        self.assertIn("wanted GLib 2.2", result.stderr)


class InstalledTests(unittest.TestCase):
    def test_a_failed_case_or_preload_fails_a_program_that_exits_with_zero(self) -> None:
        self.assertIsNone(installed_tests.diagnose(0, "ok 1 a\nnot ok 2 b # TODO\n"))
        self.assertIsNotNone(installed_tests.diagnose(0, "ok 1 a\nnot ok 2 b\n"))
        self.assertIsNotNone(installed_tests.diagnose(0, "from LD_PRELOAD cannot be preloaded"))
        self.assertIsNotNone(installed_tests.diagnose(-11, "ok 1 a\n"))

    def test_a_list_may_have_arguments_and_comments(self) -> None:
        self.assertEqual(installed_tests.entries("a.test\n\n# why\nb.test -s /b/c  # why\n"),
                         [["a.test"], ["b.test", "-s", "/b/c"]])


class Summary(unittest.TestCase):
    def summarize(self, runs: list[tuple[str, str]], *options: str) -> subprocess.CompletedProcess[str]:
        with tempfile.NamedTemporaryFile("w") as log:
            for verdict, output in runs:
                print(json.dumps({"name": "a", "result": verdict, "stdout": output}), file=log)
            log.flush()
            return run("summarize.py", *options, log.name)

    def totals(self, runs: list[tuple[str, str]], *options: str) -> tuple[str, int]:
        result = self.summarize(runs, *options)
        return result.stdout.splitlines()[-1], result.returncode

    def test_counts_cases_and_programs_without_cases(self) -> None:
        runs = [("OK", "[       OK ] A.B (0 ms)\n[       OK ] A.C (0 ms)\n"), ("OK", ""),
                ("FAIL", "ok 1 a\nnot ok 2 b\nnot ok 3 c\n"), ("TIMEOUT", "")]
        self.assertEqual(self.totals(runs), ("4 passed, 3 failed", 1))

    def test_every_kind_of_skip_fails_only_a_strict_run(self) -> None:
        runs = [("SKIP", ""), ("OK", "[  SKIPPED ] A.B (0 ms)\n"), ("OK", "ok 1 a\nok 2 b # SKIP\n"),
                ("OK", "Ran 3 tests in 0.1s\n\nOK (skipped=1)\n")]
        self.assertEqual(self.totals(runs), ("3 passed, 0 failed", 0))
        self.assertEqual(self.totals(runs, "--no-skips"), ("3 passed, 4 failed", 1))

    def test_a_long_failure_shows_its_beginning_and_its_end(self) -> None:
        output = "WARNING: data race\n" + "frame\n" * 198 + "SUMMARY: data race\n"
        lines = [line.strip() for line in self.summarize([("FAIL", output)]).stdout.splitlines()]
        self.assertEqual([line for line in lines if line not in ("", "frame")],
                         ["FAIL a", "WARNING: data race", "(120 more lines are in the log)",
                          "SUMMARY: data race", "0 passed, 1 failed"])

    def test_a_run_of_nothing_fails(self) -> None:
        self.assertEqual(self.totals([]), ("0 passed, 1 failed", 1))


class Layers(unittest.TestCase):
    def test_an_include_may_only_point_down(self) -> None:
        self.assertEqual(layers.faults_in("src/emission/a.cpp", '#include "handlers/b.hpp"'), [])
        for name, header in [("src/handlers/a.cpp", "emission/b.hpp"), ("abi/a.cpp", "tool/base/b.hpp"),
                             ("src/tool/cli/a.cpp", "host/b.hpp"), ("src/other/a.cpp", "base/b.hpp")]:
            self.assertEqual(len(layers.faults_in(name, f'#include "{header}"')), 1, name)


if __name__ == "__main__":
    unittest.main(verbosity=2)
