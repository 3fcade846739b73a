"""gsignal profile --unused and --stalls."""

from command import Case, Json, label, marked, scene, where

STALL = 150_000_000  # What the scenes sleep, in nanoseconds.


def chain(stall: Json) -> list[tuple[str, str]]:
    return [(label(call), call["callback"]["function"]) for call in stall["chain"]]


class Unused(Case):
    def test_each_handler_that_never_ran_has_its_reason(self) -> None:
        for level in (0, 2):
            rows = {row["callback"]["function"]: row for row in
                    self.observe("profile", scene("never_runs", True, level), "--unused")["unused"]}
            self.assertEqual({name: row["reason"] for name, row in rows.items()}, {
                "never_blocked": "blocked", "never_stopped": "stopped",
                "never_accumulated": "accumulator", "never_detail": "other-detail",
                "never_disconnected": "disconnected", "never_died": "instance-died",
                "never_late": "connected-late", "never_emitted": "never-emitted"})
            for word in ("blocked", "stopped", "disconnected", "died"):
                self.assertEqual(where(rows["never_" + word]["at"]), marked(word + "-here"))
                self.assertRegex(self.result.stderr,
                                 r"never_{} .* at .*{}:{}".format(word, *marked(word + "-here")))
            self.assertEqual((rows["never_stopped"]["stopped_by"]["function"],
                              rows["never_accumulated"]["stopped_by"]["function"],
                              rows["never_detail"]["emitted_detail"]),
                             ("stop_moving", "take_key", "size"))

    def test_a_handler_that_ran_once_is_not_listed(self) -> None:
        self.assertEqual(self.observe("profile", scene("never_runs"), "--unused")["unused"], [])
        self.assertIn("never called: 0 handlers", self.result.stderr)

    def test_handlers_of_one_line_are_counted_together_even_after_a_crash(self) -> None:
        (row,) = self.observe("profile", scene("rows_of_which_one_runs", True), "--unused",
                              status=-9)["unused"]
        self.assertEqual((row["handlers"], row["handlers_called"]), (2, 1))

    def test_the_librarys_own_blocked_handlers_are_not_listed(self) -> None:
        for level in (0, 2):
            program = scene("blocked_helpers", level=level)
            self.assertEqual(self.observe("profile", program, "--unused")["unused"], [])
            self.observe("trace", program)
            self.assertNotIn(" skip ", self.result.stderr)


class Stalls(Case):
    def stalls(self, name: str, faulty: bool = True, status: int = 0) -> list[Json]:
        return list(self.observe("profile", scene(name, faulty), "--stalls", "140ms", "--save",
                                 "run.gsignal", status=status)["stalls"])

    def test_a_stall_has_its_chain_and_may_be_the_sum_of_short_calls(self) -> None:
        slow, many = self.stalls("stutters")
        self.assertEqual(chain(slow), [("Model::changed", "move_on_change"),
                                       ("Model::moved", "sleep_long")])
        self.assertEqual(chain(many), [("Model::changed", "sleep_briefly")])
        for stall in (slow, many):
            self.assertTrue(STALL <= stall["spent_ns"] <= stall["duration_ns"])
        self.assertRegex(self.result.stderr,
                         r"Model::moved  sleep_long \({}:{}\).*: spent ".format(*marked("sleep-long")))

    def test_a_nested_loop_another_thread_and_separate_iterations_are_no_stall(self) -> None:
        # On a loaded machine any call may stall, but not as these three would.
        for stall in self.stalls("stutters", faulty=False):
            self.assertNotEqual(chain(stall)[-1][1], "sleep_off_the_loop")
        waited = {row["callback"]["function"]: row for row in self.read_json()["handlers"]}
        for stall in self.read_json()["stalls"]:
            row = waited[chain(stall)[-1][1]]
            self.assertLess(stall["duration_ns"], row["slowest_ns"] + STALL // 2)

    def test_a_stall_that_never_ends_is_listed(self) -> None:
        (stall,) = self.stalls("stalls_for_good", status=-9)
        self.assertEqual((chain(stall)[-1], stall["unfinished"]),
                         (("Model::moved", "sleep_and_die"), True))

    def test_a_time_needs_its_unit(self) -> None:
        for time in ("16", "0ms", "ms", "nanms"):
            self.assert_refused(["profile", "--stalls", time], "such as 16ms")


class Recordings(Case):
    def test_both_lists_are_kept(self) -> None:
        for name, member in (("never_runs", "unused"), ("stutters", "stalls")):
            document = self.observe("profile", scene(name, True), "--unused", "--stalls", "100ms",
                                    "--save", "run.gsignal")
            self.assertNotEqual(document[member], [])
            replayed = self.run_command("report", "run.gsignal", "--json", "again.json")
            self.assertEqual((replayed.stderr, self.read_json("again.json")),
                             (self.result.stderr, document))
        self.assertIn("0 stalls", self.run_command("report", "run.gsignal", "--stalls", "999s").stderr)
        self.assertIn("no stalls as short",
                      self.run_command("report", "run.gsignal", "--stalls", "1ms").stderr)

    def test_a_list_that_was_not_recorded_is_refused(self) -> None:
        self.assertNotIn("unused", self.observe("profile", scene("never_runs"), "--save", "run"))
        result = self.run_command("report", "run", "--unused")
        self.assertEqual(result.returncode, 125)
        self.assertIn("give --unused to gsignal profile too", result.stderr)
