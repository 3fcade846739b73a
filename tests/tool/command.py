"""Runs the gsignal command, and the tests that do so.

usage: command.py BUILD_DIRECTORY TEST_MODULE [TEST...]
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

sys.dont_write_bytecode = True

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(sys.argv[1]).resolve()
GSIGNAL = BUILD / "src/tool/gsignal"
TIMEOUT = 120
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not name.startswith(("GSIGNAL_", "G_DEBUG", "NO_COLOR"))} | {"GSIGNAL_MODE": "require"}
# What the scenes with hostile names use, as JSON gives it and as the report does.
HOSTILE_IN_JSON = '\33[2J"\\\n\ufffd<&>\u202e\u00e9'
HOSTILE_AS_TEXT = r'\x1b[2J"\\x0a\xff<&>\xe2\x80\xae' + "\u00e9"


def scene(name, faulty=False, level=0):
    return [BUILD / f"tests/tool/scenes-O{level}", name, *(["faulty"] if faulty else [])]


def report_program(name):
    return [BUILD / "tests/reports" / name]


def marked(word):
    """The file and line whose closing comment is `word`."""
    (place,) = [(path.name, number) for path in (ROOT / "tests/tool/scenes").iterdir()
                for number, line in enumerate(path.read_text().splitlines(), 1)
                if re.search(rf"(//|#) {word}$", line)]
    return place


def where(frame):
    return Path(frame["file"]).name, frame["line"]


def place(finding, role):
    return next(place for place in finding["places"] if place["role"] == role)


def label(row):
    return "::".join(row[part] for part in ("type", "signal", "detail") if part in row)


class Case(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.directory = Path(directory.name)

    def run_command(self, *words, command=GSIGNAL, env=None, text=""):
        return subprocess.run([command, *words], cwd=self.directory, env=ENVIRONMENT | (env or {}),
                              input=text, capture_output=True, encoding="utf-8", timeout=TIMEOUT,
                              check=False)

    def start(self, *words, **options):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        process = subprocess.Popen([GSIGNAL, *words], cwd=self.directory, encoding="utf-8",
                                   **{"env": ENVIRONMENT} | pipes | options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def read_json(self, name="out.json"):
        return json.loads((self.directory / name).read_text(encoding="utf-8"))

    def observe(self, mode, program, *options, status=0):
        """The JSON of one run. The rest of it is kept in `self.result`."""
        self.result = self.run_command(mode, "--json", "out.json", *options, "--", *program)
        self.assertEqual(self.result.returncode, status, self.result.stderr)
        document = self.read_json()
        self.assertEqual(document["version"], 1)
        return document

    def findings(self, program, *options, status=0):
        return self.observe("check", program, *options, status=status)["findings"]

    def assert_clean(self, program, *options):
        document = self.observe("check", program, "--error-exitcode", "9", *options)
        self.assertEqual((document["findings"], document["warnings"]), ([], []))
        self.assertEqual(self.result.stderr, "gsignal: no findings\n")

    def assert_refused(self, words, message, status=125):
        """The command says `message`, a regular expression, and runs nothing."""
        result = self.run_command(*words, "--", "echo", "ran")
        self.assertRegex(result.stderr, rf"\Agsignal: .*{message}.*\n\Z")
        self.assertEqual((result.returncode, result.stdout), (status, ""))


if __name__ == "__main__":
    outcome = unittest.main(sys.argv[2], argv=[sys.argv[0], *sys.argv[3:]], verbosity=2, exit=False).result
    sys.exit(1 if not outcome.wasSuccessful() or not outcome.testsRun else 77 if outcome.skipped else 0)
