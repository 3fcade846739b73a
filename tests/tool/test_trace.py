"""gsignal trace: its lines, its filters, its ring and its recordings."""

import re
from collections import Counter

from command import GSIGNAL, TIMEOUT, Case, Json, marked, next_line, scene, where

FLOOD = 400_002  # Its events.


def at(word: str) -> str:
    return "{}:{}".format(*marked(word))


def outline(report: str) -> list[str]:
    """The lines of the events, without their times, addresses and places."""
    return [re.sub(r" on 0x\w+| \([^ ]+:\d+\)|, connected at [^ ]+:\d+", "", line[10:])
            for line in report.splitlines() if re.match(r"[ \d.]{8}  ", line)]


class Tracing(Case):
    def trace(self, name: str, *options: str, faulty: bool = False, level: int = 0) -> list[str]:
        self.document = self.observe("trace", scene(name, faulty, level), *options)
        return outline(self.result.stderr)

    def events(self, kind: str) -> list[Json]:
        return [event for event in self.document["events"] if event["event"] == kind]


class Lines(Tracing):
    def test_emissions_nest_with_their_arguments_calls_and_results(self) -> None:
        for level in (0, 2):
            self.assertEqual(self.trace("nesting", "--signal", "Model::[cmks]*", level=level), [
                "Model::saved",
                "  call model_saved, the class handler",
                "    Model::changed",
                "      call move_on_change",
                "        Model::moved (42)",
                "          call on_position",
                "Model::key-pressed (7)",
                "  call take_key",
                "  result TRUE",
                "Model::scaled (1.5, -9223372036854775808)"])
            self.assertIn(f"({at('move-on-change')}), connected at {at('change-connected')}\n",
                          self.result.stderr)
        self.assertRegex(self.result.stderr, r"showed 5 of \d+ emissions, and dropped 0 events\n\Z")
        saved, changed, moved, key, _ = self.events("emission")
        self.assertEqual((changed["within"], moved["within"], key.get("within")),
                         (saved["emission"], changed["emission"], None))

    def test_a_skipped_handler_has_its_reason(self) -> None:
        self.assertEqual(self.trace("never_runs", "--only-own", faulty=True), [
            "Model::moved (1)",
            "  skip never_blocked: blocked at never_runs",
            "  call stop_moving",
            "  skip never_stopped: the emission was stopped by stop_moving at stop_moving",
            "Model::changed::size",
            "  skip never_detail: it is for another detail, colour",
            "Model::asked",
            "  call take_key",
            "  skip never_accumulated: the emission was stopped by the result of take_key",
            "  result TRUE"])
        blocked, stopped, *_ = self.events("skip")
        self.assertEqual((blocked["reason"], where(blocked["at"]), where(stopped["at"])),
                         ("blocked", marked("blocked-here"), marked("stopped-here")))

    def test_a_handler_that_was_unblocked_is_called(self) -> None:
        self.assertEqual(self.trace("never_runs", "--callback", "never_blocked"), [
            "Model::moved (0)", "  skip never_blocked: blocked at never_runs",
            "Model::moved (1)", "  call never_blocked"])

    def test_filters_leave_out_the_rest_and_its_indentation(self) -> None:
        moved = ["Model::moved (42)", "  call on_position"]
        self.assertEqual(self.trace("nesting", "--signal", "moved"), moved)
        self.assertEqual(self.trace("nesting", "--callback", "on_*"), moved)
        self.assertEqual(self.trace("nesting", "--signal", "saved", "--callback", "on_*"), [])
        self.assertEqual(self.trace("never_runs", "--signal", "changed::size"),
                         ["Model::changed::size",
                          "  skip never_detail: it is for another detail, colour"])

    def test_stack_adds_the_caller(self) -> None:
        self.trace("nesting", "--signal", "moved", "--stack")
        self.assertIn(f"from move_on_change ({at('nested-emission')})\n", self.result.stderr)
        self.assertEqual(where(self.events("emission")[0]["emitted"]), marked("nested-emission"))

    def test_lines_come_while_the_program_runs_and_name_another_process(self) -> None:
        process = self.start("trace", "--", *scene("emits_and_waits"))
        self.assertEqual(outline(next_line(process.stderr) + next_line(process.stderr)),
                         ["Model::moved (1)", "  call on_position"])
        self.assertRegex(process.communicate("\n", TIMEOUT)[1],
                         r"\A\[scenes-O0 \d+, main thread\]\n.* Model::moved on \w+ \(2\)\n")


class Values(Tracing):
    def test_values_are_text_and_are_cut_and_run_no_code_of_the_program(self) -> None:
        first, _, second, _, key, _, result = self.trace("values")
        self.assertRegex(first, re.escape(r'Model::told ("my \"secret\"\x1b[2J", Model 0x') +
                         r'\w+, GParamInt "title", GVariant 5, Parcel 0x10, G_FILE_TYPE_REGULAR, '
                         r"overwrite\|backup, 0.25\)")
        self.assertEqual(second, f'Model::told ("{"x" * 60}..., NULL, NULL, NULL, NULL, 99, 0, 0)')
        self.assertEqual((key, result), ("Model::key-pressed (-3)", "  result TRUE"))
        self.assertEqual(self.result.stdout, "2 calls\n")

    def test_garbage_and_missing_arguments_are_survived(self) -> None:
        for level in (0, 2):
            garbage, _ = self.trace("garbage_values", level=level)
            self.assertRegex(garbage, r"\((<unreadable \w+>, ){3}GVariant 0x\w+, Parcel 0x")

    def test_files_have_values_only_on_request(self) -> None:
        for is_asked in (False, True):
            self.trace("values", "--save", "run.gsignal", *["--keep-values"] * is_asked)
            for name in ("out.json", "run.gsignal"):
                self.assertEqual(b"secret" in (self.directory / name).read_bytes(), is_asked)
        self.run_command("report", "run.gsignal", "--save", "shared.gsignal")
        self.assertIn("Model::key-pressed (_)",
                      outline(self.run_command("report", "shared.gsignal").stderr))


class Ring(Tracing):
    def test_the_program_does_not_wait_for_a_reader_and_every_event_is_counted(self) -> None:
        process = self.start("trace", "--save", "run.gsignal", "--", *scene("flood"))
        self.assertEqual(next_line(process.stdout), "flooded\n")  # Nobody has read the trace yet.
        report = process.communicate(timeout=TIMEOUT)[1]
        (dropped,) = map(int, re.findall(r"and dropped (\d+) events\n\Z", report))
        self.assertGreater(dropped, 0)
        self.assertEqual(sum(map(int, re.findall(r"\[(\d+) events? dropped\]", report))), dropped)
        lines = [line for line in outline(report) if not line.endswith("continued")]
        self.assertEqual(len(lines) + dropped, FLOOD)

        self.assertIn("keep only the last 50000 events", report)
        replayed = self.run_command("report", "run.gsignal").stderr
        self.assertRegex(replayed, r"\Agsignal: the recording begins after \d+ events\n")
        self.assertEqual(outline(replayed)[-1000:],
                         [re.sub(r"\(\d+\)", "(_)", line) for line in outline(report)[-1000:]])
        self.assertLessEqual(len(outline(replayed)), 50_002)

    def test_what_a_filter_leaves_out_takes_no_room(self) -> None:
        for option in (["--signal", "changed"], ["--callback", "on_rare"]):
            self.assertEqual(self.trace("flood", *option), ["Model::changed", "  call on_rare"])
            self.assertEqual(Counter(event["event"] for event in self.document["events"]),
                             {"emission": 1, "call": 1})
            self.assertEqual(self.document["events_dropped"], 0)

    def test_a_working_file_without_room_for_the_ring_is_refused(self) -> None:
        result = self.run_command("--fsize=1000000", GSIGNAL, "trace", "echo", command="prlimit")
        self.assertEqual((result.returncode, result.stdout), (125, ""))
        self.assertIn("no room for a trace", result.stderr)


class Recordings(Tracing):
    def test_a_recording_gives_the_same_report_and_can_be_filtered(self) -> None:
        for name in ("never_runs", "nesting"):
            self.trace(name, "--only-own", "--stack", "--keep-values", "--save", "run.gsignal",
                       faulty=True)
            replayed = self.run_command("report", "run.gsignal", "--keep-values", "--json", "2.json")
            self.assertEqual(replayed.stderr, self.result.stderr)
            self.assertEqual(self.read_json("2.json"), self.document)
        replayed = self.run_command("report", "run.gsignal", "--callback", "take_key")
        self.assertEqual([line for line in outline(replayed.stderr) if "from" not in line],
                         ["Model::key-pressed (7)", "  call take_key", "  result TRUE"])

    def test_what_came_before_a_crash_is_printed(self) -> None:
        self.observe("trace", scene("stalls_for_good"), status=-9)
        self.assertEqual(outline(self.result.stderr)[-1], "      call sleep_and_die")
