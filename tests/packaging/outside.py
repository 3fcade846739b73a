"""A place outside the checkout, where the project is built and used as a stranger would."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import ClassVar, NoReturn

Word = str | Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"  version: '(.*)'", (ROOT / "meson.build").read_text())[0]
# Nothing that leads to a library or sets a flag is inherited.
ENVIRONMENT = {name: os.environ[name] for name in ("PATH", "HOME", "TMPDIR") if name in os.environ}
ENVIRONMENT["LC_ALL"] = "C.UTF-8"


def skip(reason: str) -> NoReturn:
    print(f"SKIP: {reason}", file=sys.stderr)
    sys.exit(77)


def main(*programs: str) -> None:
    missing = [program for program in programs if not shutil.which(program)]
    if missing:
        skip(f"no {', '.join(missing)}: run scripts/install-packages packaging")
    unittest.main(verbosity=2)


def attempt(*argv: Word, cwd: Word | None = None, **variables: Word) -> subprocess.CompletedProcess[str]:
    return subprocess.run(argv, cwd=cwd, env=ENVIRONMENT | variables, text=True, check=False,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def run(*argv: Word, cwd: Word | None = None, **variables: Word) -> str:
    result = attempt(*argv, cwd=cwd, **variables)
    if result.returncode != 0:
        raise AssertionError(f"{argv} ended with {result.returncode}:\n{result.stdout}")
    return result.stdout


def project_files() -> list[Path]:
    if (ROOT / ".git").exists():
        listing = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
        return [ROOT / name for name in listing.split("\0") if (ROOT / name).is_file()]
    builds = {path.parent for path in ROOT.rglob("meson-info")}
    return [path for path in ROOT.rglob("*") if path.is_file() and builds.isdisjoint(path.parents)]


class Outside(unittest.TestCase):
    scratch: ClassVar[Path]

    @classmethod
    def setUpClass(cls) -> None:
        cls.scratch = Path(tempfile.mkdtemp(prefix="outside-")).resolve()
        cls.addClassCleanup(shutil.rmtree, cls.scratch)

    @classmethod
    def make_repository(cls) -> Path:
        """The project as it is now, changes included, committed to a new repository."""
        repository = cls.scratch / "repository"
        for file in project_files():
            copy = repository / file.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, copy)
        git = ["git", "-C", str(repository), "-c", "user.name=test", "-c", "user.email=test@localhost"]
        run(*git, "init", "--quiet")
        run(*git, "add", "--all")
        run(*git, "commit", "--quiet", "--no-gpg-sign", "--no-verify", "--message=Snapshot")
        return repository

    @classmethod
    def unpack_tarball(cls) -> Path:
        """The sources as they come out of the tarball of `meson dist`."""
        repository, build = cls.make_repository(), cls.scratch / "dist"
        run("meson", "setup", build, repository, "-Dtests=disabled", "-Dtool=disabled")
        run("meson", "dist", "-C", build, "--no-tests")
        shutil.unpack_archive(build / f"meson-dist/gsignal-cxx-{VERSION}.tar.xz", cls.scratch)
        shutil.rmtree(repository)
        return cls.scratch / f"gsignal-cxx-{VERSION}"

    @classmethod
    def make_consumer(cls) -> Path:
        consumer = Path(tempfile.mkdtemp(dir=cls.scratch))
        shutil.copytree(ROOT / "tests/packaging/consumer", consumer, dirs_exist_ok=True)
        for example in ("hello.c", "typed.cpp"):
            shutil.copy(ROOT / "examples" / example, consumer)
        return consumer

    def assert_runs_on_engine(self, silent: Path, library_in: Path, **variables: Word) -> None:
        engine = Path(run(silent, **variables).strip()).resolve()
        self.assertEqual(engine, library_in / f"libgsignal.so.{VERSION}")

    def assert_both_run_on_engine(self, programs: Path, library_in: Path, **variables: Word) -> None:
        self.assert_runs_on_engine(programs / "silent", library_in, **variables)
        self.assertIn(f"libgsignal {VERSION} is attached", run(programs / "hello", **variables))

    def assert_optimized_cxx20(self, build: Path) -> None:
        """Read the flags that the library's sources are compiled with."""
        commands = run("ninja", "-C", build, "-t", "commands").splitlines()
        commands = [command for command in commands if re.search(r" -c \S+\.cpp$", command)]
        self.assertTrue(commands)
        for command in commands:
            self.assertIn(re.findall(r" (-O\w)", command)[-1], ("-O2", "-O3"), command)
            self.assertEqual(re.findall(r" -std=(\S+)", command)[-1], "c++20", command)
            self.assertIn(" -DNDEBUG", command)
