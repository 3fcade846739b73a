"""What every command does around the program: its streams, status, signals and children."""

import os
import shutil
import signal
import subprocess

from command import BUILD, GSIGNAL, TIMEOUT, Case, next_line, report_program, scene

MODES = ["run", "check", "profile", "census"]


class Running(Case):
    def test_input_output_arguments_and_status_pass_through(self) -> None:
        for mode in MODES:
            result = self.run_command(mode, "--", "sh", "-c", 'cat; printf "<%s>" "$@"; exit 7',
                                      "sh",
                                      "--json", "a b", "", "--", text="typed\n")
            self.assertEqual((result.returncode, result.stdout), (7, "typed\n<--json><a b><><-->"))

    def test_run_is_silent_and_on_the_engine(self) -> None:
        result = self.run_command("run", *scene("known_work"))
        self.assertEqual((result.returncode, result.stdout, result.stderr), (0, "29 calls\n", ""))
        result = self.run_command("run", *report_program("wrong_thread"),
                                  env={"GSIGNAL_VERBOSE": "1"})
        self.assertIn("attached to GLib", result.stderr)

    def test_the_users_preload_is_kept(self) -> None:
        result = self.run_command("run", "--", "printenv", "LD_PRELOAD",
                                  env={"LD_PRELOAD": "libm.so.6"})
        self.assertEqual(result.stdout, f"libm.so.6:{BUILD}/abi/libgsignal.so.0\n")

    def test_a_signal_reaches_the_program_which_decides_the_status(self) -> None:
        script = ('trap "exit 5" TERM; trap "echo usr1" USR1; echo ready; '
                  'while :; do sleep 0.05; done')
        for mode in MODES:
            process = self.start(mode, "--", "sh", "-c", script)
            self.assertEqual(next_line(process.stdout), "ready\n")
            process.send_signal(signal.SIGUSR1)
            self.assertEqual(next_line(process.stdout), "usr1\n")
            process.terminate()
            self.assertEqual(process.wait(TIMEOUT), 5)

    def test_a_signal_arrives_once_whether_it_is_sent_to_the_command_or_its_group(self) -> None:
        # Real-time signals are queued, so a second one could not hide behind the first.
        for mode in ["run", "check"]:
            process = self.start(mode, "--", *scene("counts_posix_signals"), process_group=0)
            self.assertEqual(next_line(process.stdout), "ready\n")
            for send in [os.killpg] * 10 + [os.kill] * 5 + [os.killpg] * 10:
                send(process.pid, signal.SIGRTMIN)
            os.kill(process.pid, signal.SIGRTMIN + 1)  # The end, which is delivered after them.
            self.assertEqual(next_line(process.stdout), "25 signals\n")

    def test_a_program_that_stops_itself_is_seen_to_stop(self) -> None:
        for name, resume in [("TSTP", "group"), ("STOP", "command"), ("TSTP", "program")]:
            with self.subTest(resume):
                process = self.start("run", "sh", "-c", f"echo $$; kill -{name} $$; exit 4",
                                     process_group=0)
                program = int(next_line(process.stdout))
                _, status = os.waitpid(process.pid, os.WUNTRACED)
                self.assertEqual(os.WSTOPSIG(status), signal.Signals[f"SIG{name}"])
                os.kill({"group": -process.pid, "command": process.pid, "program": program}[resume],
                        signal.SIGCONT)
                self.assertEqual(process.wait(TIMEOUT), 4)

    def test_a_program_that_ignores_a_stop_keeps_the_command_running(self) -> None:
        process = self.start("run", "sh", "-c", 'trap "" TSTP; echo ready; read x; exit 4',
                             process_group=0)
        next_line(process.stdout)
        os.killpg(process.pid, signal.SIGTSTP)
        process.communicate("\n", TIMEOUT)
        self.assertEqual(process.returncode, 4)

    def test_the_shared_file_is_mapped_only_as_far_as_it_is_used(self) -> None:
        self.assertEqual(self.findings(scene("maps_little")), [])
        kilobytes = int(self.result.stdout.split()[0])
        self.assertIn(kilobytes, range(1, 2048))

    def test_the_shared_file_grows_for_a_process_that_can_no_longer_open_it(self) -> None:
        document = self.observe("census", scene("loses_the_shared_file"))
        self.assertEqual((len(document["handlers"]), document["warnings"]), (5000, []))

    def test_the_command_ends_by_the_signal_that_ended_the_program(self) -> None:
        self.assertEqual(self.run_command("run", "sh", "-c", "kill -TERM $$").returncode,
                         -signal.SIGTERM)

    def test_children_are_followed_and_one_finding_is_counted_across_them(self) -> None:
        (finding,) = self.findings(["sh", "-c", '"$0"; "$0"; true',
                                    *report_program("stale_user_data")])
        self.assertEqual((finding["process"]["name"], finding["count"]), ("stale_user_data", 2))
        self.assertRegex(self.result.stderr, r"process +stale_user_data")
        self.assertEqual([finding["kind"] for finding in self.findings(scene("forks"))],
                         ["dead-detail"])

    def test_a_daemon_is_waited_for_on_request(self) -> None:
        self.assertEqual(len(self.findings(scene("leaves_a_daemon"), "--wait-for-children")), 1)

    def test_a_process_that_is_left_running_is_mentioned(self) -> None:
        process = self.start("check", "--", "sh", "-c", "exec 3<&0; cat <&3 &")
        self.assertEqual(process.wait(TIMEOUT), 0)
        self.assertIn("left processes running", process.communicate()[1])

    def test_it_says_when_the_engine_could_not_attach(self) -> None:
        for mode in MODES:
            result = self.run_command(mode, "--", *scene("known_work"), env={"GSIGNAL_MODE": "off"})
            self.assertEqual((result.returncode, result.stdout), (0, "29 calls\n"))
            self.assertRegex(result.stderr, "could not attach to scenes-O0: .*GSIGNAL_MODE")

    def test_a_program_that_was_not_checked_does_not_pass_in_ci(self) -> None:
        result = self.run_command("check", "--error-exitcode", "9", "--", "true",
                                  env={"GSIGNAL_MODE": "off"})
        self.assertEqual(result.returncode, 9)
        self.assertIn("nothing was checked", result.stderr)

    def test_it_works_within_limits_on_memory_and_file_size(self) -> None:
        result = self.run_command("-c", 'ulimit -v 400000; ulimit -f 8000; exec "$@"', "sh",
                                  GSIGNAL,
                                  "check", *report_program("stale_user_data"), command="sh")
        self.assertIn("gsignal: 1 finding", result.stderr)

    def test_the_working_file_is_removed(self) -> None:
        result = self.run_command("check", "--", "sh", "-c", 'ls "$TMPDIR"',
                                  env={"TMPDIR": str(self.directory)})
        self.assertRegex(result.stdout, r"\Agsignal-\w+\n\Z")
        self.assertEqual(os.listdir(self.directory), [])

    def test_an_installation_works_wherever_it_is_moved(self) -> None:
        subprocess.run(["meson", "install", "-C", BUILD, "--no-rebuild", "--quiet", "--destdir",
                        self.directory / "staged"], check=True)
        moved = shutil.move(self.directory / "staged", self.directory / "with space: and colon")
        (command,) = moved.glob("**/bin/gsignal")
        (self.directory / "link").symlink_to(command)
        result = self.run_command("check", "--", "sh", "-c", 'cat /proc/$$/maps; "$0"',
                                  *report_program("stale_user_data"),
                                  command=self.directory / "link")
        self.assertIn("gsignal: 1 finding", result.stderr)
        self.assertRegex(result.stdout, r"and colon/.*/libgsignal\.so")
        self.assertNotIn(str(BUILD), result.stdout)
        for installed in ["man/man1/gsignal.1", "bash-completion/completions/gsignal"]:
            self.assertEqual(len(list(moved.glob(f"**/{installed}"))), 1)

        next(moved.glob("**/gsignal-observe.so")).unlink()
        result = self.run_command("check", "true", command=command)
        self.assertEqual(result.returncode, 125)
        self.assertRegex(result.stderr, "cannot find .*gsignal-observe.so")
