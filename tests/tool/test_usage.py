"""The command line: its errors, its help, the manuals and the completion."""

import itertools
import os
import re
import subprocess

from command import GSIGNAL, ROOT, Case

MODES = ["run", "check", "profile", "census", "trace", "inspect", "report"]


class Errors(Case):
    def test_wrong_usage_is_explained(self) -> None:
        for words, message in [
            (["--json"], "a command is needed"),
            (["chek"], "'chek' is not a command"),
            (["check", "--trace"], "--trace"),
            (["check", "--error-exitcode", "256"], "from 0 to 255, not '256'"),
            (["check", "--error-exitcode", "1.5"], "a whole number"),
            (["census", "--every", "0"], "0.01 seconds or more"),
            (["census", "--every", "nan"], "not 'nan'"),
            (["profile", "--trace-limit", "3G"], "from 1K to 2G"),
            (["check", "--json"], "--json needs its FILE"),
        ]:
            with self.subTest(words):
                self.assert_refused(words, message)

    def test_a_program_that_cannot_run_is_an_error_and_changes_no_file(self) -> None:
        (self.directory / "old.json").write_text("kept")
        for program, status, message in [
            ("", 125, "no program"),
            ("absent", 127, "not found in PATH"),
            ("./absent", 127, "No such file"),
            ("./old.json", 126, "Permission denied"),
            ("/", 126, "Is a directory"),
        ]:
            result = self.run_command("check", "--json", "old.json", "-o", "new.txt",
                                      *program.split())
            self.assertEqual(result.returncode, status)
            self.assertIn(message, result.stderr)
        self.assertEqual(os.listdir(self.directory), ["old.json"])
        self.assertEqual((self.directory / "old.json").read_text(), "kept")

    def test_an_unwritable_output_is_refused_and_changes_no_other_file(self) -> None:
        (self.directory / "old.txt").write_text("kept")
        for mode, option in [("check", "--json"), ("check", "--gen-suppressions"),
                             ("census", "--json"),
                             ("profile", "--trace"), ("profile", "--graph"), ("run", "--output")]:
            self.assert_refused([mode, "-o", "old.txt", option, "absent/file"],
                                "cannot write absent/file")
        self.assert_refused(["profile", "--trace", "same", "--graph", "same"], "something else too")
        self.assertEqual(os.listdir(self.directory), ["old.txt"])
        self.assertEqual((self.directory / "old.txt").read_text(), "kept")


class Order(Case):
    VALUES = {"FILE": "{}.out", "DIR": ".", "N": "7", "SIZE": "1M", "SECONDS": "9"}

    def test_a_flag_does_not_swallow_the_word_after_it(self) -> None:
        (self.directory / "suppressions.out").touch()
        for mode in ["run", "check", "profile", "census"]:
            listed = re.findall(r"^  (?:-\w,)?--([-a-z]+)(?: ([A-Z]+))? ",
                                self.run_command(mode, "--help").stdout, re.M)
            options = [[f"--{name}", *([self.value_for(mode, name, value)] if value else [])]
                       for name, value in listed if name not in ["help", "baseline"]
                       and (mode, name) != ("census", "error-exitcode")]  # It needs a baseline.
            # The unit tests parse every pair. This runs each option after each flag.
            flags = [option for option in options if len(option) == 1]
            for number, (flag, other) in enumerate(itertools.product(flags, options)):
                words = [*flag, *other, *(["--"] if number % 2 else []), "echo", "--json", "ran"]
                with self.subTest(words):
                    result = self.run_command(mode, *words)
                    self.assertEqual(result.stdout, "--json ran\n", result.stderr)

    def value_for(self, mode: str, name: str, value: str) -> str:
        if value in self.VALUES:
            return self.VALUES[value].format(name)
        # The first word that the option accepts.
        return next(word for word in ["GObject", "16ms", "self", "live", "calls"]
                    if self.run_command(mode, f"--{name}", word, "true").returncode == 0)


class Manuals(Case):
    def options(self, mode: str) -> set[str]:
        help_text = self.run_command(mode, "--help").stdout
        self.assertRegex(help_text, rf"(?s)Examples:\n  gsignal {mode} .*\n\Z")
        return set(re.findall(r"^  (?:-\w,)?(--[-a-z]+)", help_text, re.M))

    def test_both_manuals_have_every_option_and_finding(self) -> None:
        page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rHY=0", "-rLL=500n",
                               ROOT / "src/tool/gsignal.1"],
                              capture_output=True, text=True, check=True)
        self.assertEqual(page.stderr, "")
        listed = self.run_command("check", "--help").stdout.split("Findings:")[1].split("\n\n")[0]
        kinds = re.findall(r"^  ([-a-z]+)", listed, re.M)
        registry = (ROOT / "src/protocol/kinds.def").read_text()
        self.assertEqual([kind.replace("-", "_") for kind in kinds],
                         re.findall(r"^GSIGNAL_KIND\((\w+)\)", registry, re.M))
        pages = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
        for manual in [page.stdout, pages]:
            wanted = set(kinds).union(*map(self.options, MODES))
            self.assertEqual(wanted - set(re.findall(r"[-a-z]+", manual)), set())

    def test_version(self) -> None:
        self.assertRegex(self.run_command("--version").stdout, r"\Agsignal \d+\.\d+\.\d+\n\Z")

    def complete(self, *words: str) -> set[str]:
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _gsignal; '
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        result = self.run_command("-c", script, ROOT / "src/tool/completion.bash", GSIGNAL, *words,
                                  command="bash")
        self.assertEqual(result.stderr, "")
        return set(result.stdout.splitlines()) - {""}

    def test_completion_offers_commands_options_files_and_programs(self) -> None:
        (self.directory / "known rules").touch()
        self.assertEqual(self.complete("c"), {"check", "census"})
        for mode in MODES:
            self.assertEqual(self.complete(mode, "--"), self.options(mode) | {"--"})
        self.assertEqual(self.complete("check", "--json", "x", "--ab"), {"--abort"})
        self.assertEqual(self.complete("check", "--suppressions", "kn"), {"known rules"})
        self.assertEqual(self.complete("check", "--suppressions", "=", "kn"), {"known rules"})
        self.assertEqual(self.complete("census", "--every", ""), set())
        self.assertIn("printenv", self.complete("check", "--abort", "--", "printe"))
        self.assertEqual(self.complete("check", "--", "cat", "kn"), {"known rules"})
