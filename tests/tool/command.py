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
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

sys.dont_write_bytecode = True

Json = Any
Word = str | Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(sys.argv[1]).resolve()
GSIGNAL = BUILD / "src/tool/gsignal"
# Debian's Python is the one that has its PyGObject.
PYTHON = os.environ.get("TEST_PYTHON", "/usr/bin/python3")
TIMEOUT = 120
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not name.startswith(("GSIGNAL_", "G_DEBUG",
                                       "NO_COLOR"))} | {"GSIGNAL_MODE": "require"}
# What the scenes with hostile names use, as JSON gives it and as the report does.
HOSTILE_IN_JSON = '\33[2J"\\\n\ufffd<&>\u202e\u00e9'
HOSTILE_AS_TEXT = r'\x1b[2J"\\x0a\xff<&>\xe2\x80\xae' + "\u00e9"


def scene(name: str, faulty: bool = False, level: int = 0) -> list[Word]:
    return [BUILD / f"tests/tool/scenes-O{level}", name, *(["faulty"] if faulty else [])]


def report_program(name: str) -> list[Word]:
    return [BUILD / "tests/reports" / name]


def marked(word: str) -> tuple[str, int]:
    """The file and line whose closing comment is `word`."""
    (place,) = [(path.name, number) for path in (ROOT / "tests/tool/scenes").iterdir()
                for number, line in enumerate(path.read_text().splitlines(), 1)
                if re.search(rf"(//|#) {word}$", line)]
    return place


def where(frame: Json) -> tuple[str, int]:
    return Path(frame["file"]).name, frame["line"]


def place(finding: Json, role: str) -> Json:
    return next(place for place in finding["places"] if place["role"] == role)


def label(row: Json) -> str:
    return "::".join(row[part] for part in ("type", "signal", "detail") if part in row)


def next_line(pipe: IO[str] | None) -> str:
    """The pipe must not have ended."""
    line = pipe.readline() if pipe else ""
    assert line
    return line


class Case(unittest.TestCase):
    maxDiff = None

    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.directory = Path(directory.name)

    def run_command(self, *words: Word, command: Word = GSIGNAL, env: dict[str, str] | None = None,
                    text: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run([command, *words], cwd=self.directory, env=ENVIRONMENT | (env or {}),
                              input=text, capture_output=True, encoding="utf-8", timeout=TIMEOUT,
                              check=False)

    def start(self, *words: Word, **options: Any) -> subprocess.Popen[str]:
        options = {"env": ENVIRONMENT, "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen([GSIGNAL, *words], cwd=self.directory, encoding="utf-8",
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def read_json(self, name: str = "out.json") -> Json:
        return json.loads((self.directory / name).read_text(encoding="utf-8"))

    def observe(self, mode: str, program: Sequence[Word], *options: str, status: int = 0) -> Json:
        """The JSON of one run. The rest of it is kept in `self.result`."""
        self.result = self.run_command(mode, "--json", "out.json", *options, "--", *program)
        self.assertEqual(self.result.returncode, status, self.result.stderr)
        document = self.read_json()
        self.assertEqual(document["version"], 1)
        return document

    def findings(self, program: Sequence[Word], *options: str, status: int = 0) -> Json:
        return self.observe("check", program, *options, status=status)["findings"]

    def assert_clean(self, program: Sequence[Word], *options: str) -> None:
        document = self.observe("check", program, "--error-exitcode", "9", *options)
        self.assertEqual((document["findings"], document["warnings"]), ([], []))
        self.assertRegex(self.result.stderr, r"(?m)^gsignal: no findings\ngsignal: checked .*\n\Z")

    def assert_refused(self, words: Sequence[str], message: str) -> None:
        """The command says `message`, a regular expression, and runs nothing."""
        result = self.run_command(*words, "--", "echo", "ran")
        self.assertRegex(result.stderr, rf"\Agsignal: .*{message}.*\n\Z")
        self.assertEqual((result.returncode, result.stdout), (125, ""))


if __name__ == "__main__":
    outcome = unittest.main(sys.argv[2], argv=[sys.argv[0], *sys.argv[3:]], verbosity=2,
                            exit=False).result
    passed = outcome.wasSuccessful() and outcome.testsRun > 0
    sys.exit(1 if not passed else 77 if outcome.skipped else 0)
