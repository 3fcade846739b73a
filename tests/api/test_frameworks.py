"""A finding or a handler that is left fails the test that caused it, and no other.

usage: test_frameworks.py GSIGNAL G_TEST GTEST, run by a Python that has PyGObject and pytest.
"""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples"
GSIGNAL, G_TEST, GTEST = sys.argv[1:4]
CHECK = [GSIGNAL, "check", "--output", os.devnull]
PYTEST = [sys.executable, "-B", "-m", "pytest", "-p", "pytest_gsignal", "-p", "no:cacheprovider", "-v"]
FAULTY_PY = HERE / "faulty/test_faulty.py"


def run(*argv: str | Path, **variables: str) -> str:
    return subprocess.run(argv, env=os.environ | variables, text=True, check=False, timeout=200,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


def site_of(source: Path, function: str) -> str:
    """The file and line of the first connect in a function."""
    text = source.read_text()
    line = text.count("\n", 0, text.index("connect(", text.index(function))) + 1
    return f"{source.name}:{line}"


class Framework(unittest.TestCase):
    def assert_matches(self, pattern: str, output: str, expected: str) -> None:
        self.assertEqual(" ".join(re.findall(pattern, output, re.MULTILINE)), expected, output)


class InGTestOfGLib(Framework):
    def assert_failures(self, output: str, failed: str, passed: str) -> None:
        self.assert_matches(r"^not ok \d+ /(\w+)", output, failed)
        self.assert_matches(r"^ok \d+ /(\w+)", output, passed)

    def test_a_handler_that_is_left_is_named_without_the_command(self) -> None:
        output = run(G_TEST, "--keep-going")
        self.assert_failures(output, "left", "before finding between again asserted")
        self.assertIn("GObject::notify calls on_left_behind (handler", output)

    def test_a_finding_fails_each_test_that_meets_it(self) -> None:
        output = run(*CHECK, "--", G_TEST, "--keep-going")
        self.assert_failures(output, "finding again asserted left", "before between")
        self.assertRegex(output, r"(?m)^# .*unknown-signal")
        self.assertRegex(output, "connected in leave_handler .*" + site_of(HERE / "faulty/g_test.c", "leave_handler"))

    def test_a_suppressed_finding_fails_none(self) -> None:
        with tempfile.NamedTemporaryFile("w") as rules:
            print("unknown-signal", file=rules, flush=True)
            output = run(*CHECK, "--suppressions", rules.name, "--", G_TEST, "--keep-going")
        self.assert_failures(output, "left", "before finding between again asserted")


class InGoogleTest(Framework):
    def test_a_finding_fails_each_test_that_meets_it(self) -> None:
        output = run(*CHECK, "--", GTEST, "--gtest_filter=Faulty.*")
        self.assert_matches(r"^\[  FAILED  \] Faulty\.(\w+) \(", output, "Finding Again")
        self.assert_matches(r"^\[       OK \] Faulty\.(\w+)", output, "Between")
        self.assertIn("unknown-signal", output)


class InPytest(Framework):
    def test_the_example_passes_under_the_command(self) -> None:
        output = run(*CHECK, "--", *PYTEST, EXAMPLES / "test_store.py")
        self.assertRegex(output, r"(?s)observed by the gsignal command.*= 2 passed")

    def test_it_says_when_no_findings_are_looked_for(self) -> None:
        output = run(GSIGNAL, "run", "--", *PYTEST, FAULTY_PY)
        self.assertIn("no findings are looked for", output)
        self.assert_matches(r"::test_(\w+) (?:FAILED|ERROR)", output, "left")

    def test_a_finding_fails_each_test_that_meets_it(self) -> None:
        output = run(*CHECK, "--", *PYTEST, FAULTY_PY)
        self.assert_matches(r"::test_(\w+) FAILED", output, "finding again left")
        self.assert_matches(r"::test_(\w+) ERROR", output, "teardown")
        self.assert_matches(r"::test_(\w+) PASSED", output, "between teardown cycle")
        self.assertIn("bad-handler-id", output)
        self.assertRegex(output, "connected in test_left .*" + site_of(FAULTY_PY, "test_left"))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[4:])
