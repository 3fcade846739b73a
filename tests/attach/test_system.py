"""What needs the real kernel and the machine's own programs, and so cannot run in an emulator."""

import ctypes
import shutil

from programs import LIBRARY, ON_OURS, Case, execute, run

PR_SET_MDWE = 65
PR_GET_MDWE = 66
PR_MDWE_REFUSE_EXEC_GAIN = 1


def prctl(option: int, value: int = 0) -> int:
    return int(ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, [value, 0, 0, 0])))


def deny_writable_code() -> None:
    assert prctl(PR_SET_MDWE, PR_MDWE_REFUSE_EXEC_GAIN) == 0


class UnderAPolicyAgainstWritableCode(Case):
    def setUp(self) -> None:
        if prctl(PR_GET_MDWE) < 0:
            self.skipTest("PR_SET_MDWE needs Linux 6.3")

    def test_the_program_prints_exactly_what_it_does_on_stock(self) -> None:
        steps = "ids stack variadics host_code"
        for early, late in [(steps, ""), ("", steps)]:
            with self.subTest(early=early):
                result = run(late, early=early, mode="auto", before_exec=deny_writable_code)
                self.assert_prints(result, self.on_stock(steps))

    def test_require_refuses_with_the_reason(self) -> None:
        result = run("stack", before_exec=deny_writable_code)
        self.assert_refuses(result, "does not allow libgobject's code to be changed")


class AProgramWithoutGObject(Case):
    def test_keeps_its_output_status_descriptors_threads_and_signal_handlers(self) -> None:
        script = """echo a b | tr a-z A-Z; (echo $(echo c)); ls /proc/$$/fd; ls /proc/$$/task | wc -l
                    grep -E '^Sig(Ign|Cgt)' /proc/self/status; exit 3"""
        for shell in ["sh", "bash"]:
            with self.subTest(shell):
                stock = execute([shell, "-c", script])
                ours = execute([shell, "-c", script], [LIBRARY], GSIGNAL_MODE="require")
                self.assertEqual((ours.returncode, ours.stdout, ours.stderr), (3, stock.stdout, ""))


class Threads(Case):
    def test_a_child_forked_while_they_emit_can_use_signals(self) -> None:
        self.assert_prints(run("fork"), "100 children succeeded\n")

    def test_5000_short_ones_leave_no_memory_behind(self) -> None:
        result = run("short_threads")
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        calls, allocated, mapped = map(int, result.stdout.split())
        self.assertEqual(calls, 5000 * 5)  # Once in the thread, and in four rounds of destructors.
        self.assertLess(allocated, 5000 * 8)
        self.assertLess(mapped, 5000 * 64)


class UnderValgrind(Case):
    def test_the_library_attaches_without_an_error(self) -> None:
        if not shutil.which("valgrind"):
            self.skipTest("valgrind is not installed")
        self.assert_prints(run("stack", under=["valgrind", "-q", "--error-exitcode=9"]), ON_OURS)
