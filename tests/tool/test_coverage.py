"""The command says what it checked, and what it did not see."""

import os
import shutil
import subprocess

from command import BUILD, ENVIRONMENT, GSIGNAL, ROOT, TIMEOUT, Case, Json, Word, place, scene

FAULTY = scene("details_are_misspelled", True)
SPAWNERS = ["os.execve(argv[0], argv, {env})", "subprocess.run(argv, env={env})",
            "os.waitpid(os.posix_spawn(argv[0], argv, {env}), 0)"]


class Coverage(Case):
    def assert_missed(self, program: list[Word], reason: str) -> None:
        document = self.observe("check", program, "--error-exitcode", "9", status=9)
        self.assertEqual((document["findings"], document["checked"]["complete"]), ([], False))
        (warning,) = document["warnings"]
        self.assertRegex(warning, reason)
        self.assertIn(warning, self.result.stderr)

    def assert_seen(self, program: list[Word]) -> Json:
        document = self.observe("check", program, "--error-exitcode", "9", status=9)
        self.assertEqual((len(document["findings"]), document["checked"]["complete"]), (2, True))
        return document

    def test_it_ends_with_what_was_checked(self) -> None:
        self.findings(["true"])
        self.assertRegex(self.result.stderr, "checked 1 process, 0 connections and 0 emissions\n$")
        twice = ["sh", "-c", '"$@"; "$@"; true', "sh", *scene("known_work")]
        for mode in ["census", "profile", "check"]:
            self.assertEqual(self.observe(mode, twice)["checked"],
                             {"processes": 3, "connections": 8, "emissions": 110, "complete": True})
        self.assertRegex(self.result.stderr, "checked 3 processes, 8 connections and 110 emissions")

    def test_a_child_with_a_cleared_environment_fails_the_run_however_it_is_started(self) -> None:
        self.assert_missed(["env", "-i", *FAULTY], "scenes-O0, which .* environment was cleared")
        for spawner in SPAWNERS:
            with self.subTest(spawner):
                script = "import os, subprocess, sys; argv = sys.argv[1:]; " + spawner
                python: list[Word] = ["/usr/bin/python3", "-c"]
                self.assert_missed([*python, script.format(env="{}"), *FAULTY], "environment")
                self.assert_seen([*python, script.format(env="os.environ"), *FAULTY])
        self.assert_missed(["/usr/bin/python3", "-c", "import os; os.environ.clear(); os.system(':')"],
                           "sh, which .* environment")

    def test_a_static_program_fails_the_run_as_the_program_or_as_a_child(self) -> None:
        subprocess.run(["cc", "-static", "-xc", "-", "-o", self.directory / "static"],
                       input="int main(void) { return 0; }", text=True, check=True)
        self.assert_missed(["./static"], "linked statically")
        self.assert_missed(["sh", "-c", "./static; true"], "linked statically")

    def test_a_program_that_cannot_be_started_is_not_missed(self) -> None:
        self.assert_clean(["sh", "-c", "./absent 2>/dev/null; env absent 2>/dev/null; true"])

    def test_a_child_is_seen_by_the_descriptor_or_by_the_path(self) -> None:
        remove = 'rm "/${GSIGNAL_SHARED_FILE#*/}"'
        close = 'eval "exec ${GSIGNAL_SHARED_FILE%%:*}<&-"'
        self.assert_seen(["bash", "-c", f'{remove}; "$@"', "bash", *FAULTY])
        self.assert_seen(["bash", "-c", f'{close}; "$@"', "bash", *FAULTY])
        self.assert_missed(["bash", "-c", f'{remove}; {close}; "$@"', "bash", *FAULTY], "neither")

    def test_a_child_that_drops_its_user_id_is_seen_or_fails_the_run(self) -> None:
        if os.geteuid() != 0:
            self.skipTest("only root can drop its user id")
        self.directory.chmod(0o755)
        for part in ["abi/libgsignal.so.0", "src/tool/gsignal", "src/observe/gsignal-observe.so",
                     "src/observe/gsignal-interpose.so", "tests/tool/scenes-O0"]:
            (self.directory / part).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(BUILD / part, self.directory / part)
        words = ["check", "--error-exitcode", "9", "setpriv", "--reuid", "65534", "--regid", "65534",
                 "--clear-groups", "--inh-caps=-all", "sh", "-c", '"$@"', "sh",
                 "tests/tool/scenes-O0", *FAULTY[1:]]
        command = self.directory / "src/tool/gsignal"
        result = self.run_command(*words, command=command)
        self.assertEqual(result.returncode, 9)
        self.assertIn("gsignal: 2 findings", result.stderr)
        (self.directory / "src/observe").chmod(0o700)
        result = self.run_command(*words, command=command)
        self.assertEqual(result.returncode, 9)
        self.assertIn("cannot read the library", result.stderr)

    def sandbox(self, *more: Word) -> list[Word]:
        box: list[Word] = ["bwrap", "--unshare-pid", "--unshare-net", "--ro-bind", "/usr", "/usr",
                           "--symlink", "usr/lib", "/lib", "--symlink", "usr/lib64", "/lib64",
                           "--proc", "/proc", "--tmpfs", "/tmp", *more]
        if not shutil.which("bwrap") or subprocess.run([*box, "true"], check=False).returncode:
            self.skipTest("bwrap is missing, or cannot make a sandbox here")
        return box

    def test_a_child_in_a_sandbox_is_seen_and_named_if_the_library_is_let_in(self) -> None:
        box = self.sandbox("--ro-bind", BUILD, BUILD, "--ro-bind", FAULTY[0], "/app")
        finding = self.assert_seen([*box, "/app", *FAULTY[1:]])["findings"][0]
        self.assertEqual(place(finding, "connected")["function"], "details_are_misspelled")

    def test_a_child_in_a_sandbox_without_the_library_fails_the_run(self) -> None:
        self.assert_missed([*self.sandbox(), "true"], "true, which .* sandbox")

    def test_an_application_that_only_hands_over_fails_the_run(self) -> None:
        script = ('"$0" check --error-exitcode 9 --json first.json "$@" | '
                  '{ read x; "$0" check --error-exitcode 9 --json second.json "$@"; echo "$?"; cat; }')
        result = subprocess.run(
            [ROOT / "tests/support/sandbox.py", "--", "sh", "-c", script, GSIGNAL,
             *scene("is_a_single_instance")], cwd=self.directory, env=ENVIRONMENT,
            capture_output=True, text=True, timeout=TIMEOUT, check=False)
        self.assertIn("\n9\n", result.stdout, result.stderr)
        self.assertNotIn("CRITICAL", result.stderr)
        self.assertEqual(self.read_json("first.json")["warnings"], [])
        self.assertRegex(self.read_json("second.json")["warnings"][0], "only handed over")

    def test_python_is_observed_after_a_subinterpreter_has_existed(self) -> None:
        for mode in ["check", "profile", "census"]:
            document = self.observe(mode, ["/usr/bin/python3",
                                           ROOT / "tests/tool/scenes/subinterpreter.py"])
            self.assertEqual((self.result.stdout, document["checked"]["connections"]), ("done\n", 1))
