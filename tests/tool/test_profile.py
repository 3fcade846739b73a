"""gsignal profile: its counts, its times, the trace and the graph."""

import json
import signal
import subprocess
from collections import Counter

from command import HOSTILE_AS_TEXT, HOSTILE_IN_JSON, Case, Json, label, scene


def handlers(document: Json) -> dict[tuple[str, str, str], Json]:
    return {(label(row), row["callback"]["function"], row["kind"]): row
            for row in document["handlers"]}


class Profile(Case):
    def calls_in_trace(self) -> list[Json]:
        return [event
                for event in self.read_json("trace.json")["traceEvents"] if event["ph"] == "X"]

    def drawing(self) -> Json:
        """The graph as Graphviz lays it out."""
        return json.loads(subprocess.run(["dot", "-Tjson", self.directory / "graph.dot"],
                                         capture_output=True, check=True).stdout)

    def test_counts_are_exact(self) -> None:
        document = self.observe("profile", scene("known_work"))
        self.assertEqual(
            {label(row): (row["emissions"], row["unheard"], row["calls"])
             for row in document["signals"]},
            {"Model::changed": (11, 0, 11), "Model::moved": (22, 0, 22),
             "Model::scaled": (10, 10, 0),
             "Model::notify::title": (7, 0, 7), "Model::notify::font-size": (3, 3, 0),
             "Model::child-added": (1, 0, 1), "Model::saved": (1, 0, 1)})
        self.assertEqual({name: row["calls"] for name, row in handlers(document).items()}, {
            ("Model::changed", "move_twice", "handler"): 11,
            ("Model::moved", "count_call", "handler"): 22,
            ("Model::notify::title", "count_call", "handler"): 7,
            ("Model::child-added", "watch", "hook"): 1,
            ("Model::saved", "model_saved", "class"): 1})
        self.assertIn("55 emissions, 13 that nobody heard", self.result.stderr)
        self.assertRegex(self.result.stderr, r"\n +22 +0 +22 .* Model::moved\n")

    def test_counts_are_exact_across_threads_and_processes(self) -> None:
        twice = ["sh", "-c", '"$@" & "$@"; wait', "sh", *scene("four_threads_emit")]
        (row,) = self.observe("profile", twice)["signals"]
        self.assertEqual((row["emissions"], row["calls"]), (80000, 80000))
        (row,) = self.observe("profile", scene("forks"))["signals"]
        self.assertEqual(row["calls"], 2)

    def test_counts_survive_a_crash_and_exceptions(self) -> None:
        document = self.observe("profile", scene("crashes_in_a_handler"), "--trace", "trace.json",
                                status=-signal.SIGSEGV)
        self.assertEqual([row["calls"] for row in document["handlers"]], [1])
        self.assertEqual([event["name"] for event in self.calls_in_trace()], ["die"])
        document = self.observe("profile", scene("handlers_throw"))
        self.assertEqual((document["handlers"][0]["calls"], document["triggers"]), (150, []))

    def test_self_time_leaves_out_nested_calls(self) -> None:
        rows = handlers(self.observe("profile", scene("slow_inner_handler")))
        inner = rows["Model::moved", "sleep_briefly", "handler"]
        outer = rows["Model::changed", "move_twice", "handler"]
        self.assertGreaterEqual(inner["total_ns"], 40_000_000)  # It sleeps 20 ms, twice.
        other_call = inner["total_ns"] - inner["slowest_ns"]
        self.assertTrue(20_000_000 <= other_call <= inner["slowest_ns"])
        self.assertEqual(inner["self_ns"], inner["total_ns"])
        self.assertEqual(outer["self_ns"], outer["total_ns"] - inner["total_ns"])

    def test_a_handler_that_hangs_has_its_time_so_far_and_is_marked(self) -> None:
        document = self.observe("profile", scene("interrupted_in_a_handler"), status=-signal.SIGINT)
        first = document["handlers"][0]
        self.assertEqual((first["callback"]["function"], first["unfinished"]), ("hang", 1))
        self.assertGreaterEqual(first["self_ns"], 200_000_000)
        self.assertEqual(document["signals"][0]["total_ns"], first["total_ns"])
        self.assertEqual([row["unfinished"] for row in document["handlers"][1:]], [0])
        self.assertRegex(self.result.stderr, r" hang .*\(1 unfinished\)\n")

    def test_calls_in_coroutines_are_counted_exactly(self) -> None:
        rows = handlers(self.observe("profile", scene("coroutine_yields_in_a_handler")))
        self.assertEqual({name[:2]: row["calls"] for name, row in rows.items()},
                         {("Model::changed", "yield"): 101, ("Model::changed", "count_call"): 100,
                          ("Model::moved", "count_call"): 101})

    def test_waiting_in_a_nested_main_loop_is_apart_from_self_time(self) -> None:
        for level in [0, 2]:
            document = self.observe("profile", scene("handlers_run_main_loops", level=level))
            rows = {row["callback"]["function"]: row for row in document["handlers"]}
            self.assertGreater(rows["show_dialog"]["waiting_ns"], 0)
            for name in ["freeze", "call_synchronously"]:
                self.assertEqual(rows[name]["waiting_ns"], 0)
                self.assertGreaterEqual(rows[name]["self_ns"], 100_000_000)
            # The scene has measured the whole call, from within.
            whole = int(self.result.stdout.split()[0])
            dialog = rows["show_dialog"]
            self.assertLessEqual(whole, dialog["self_ns"] + dialog["waiting_ns"])
            self.assertEqual(dialog["self_ns"], dialog["slowest_ns"])
            self.assertEqual(document["signals"][0]["waiting_ns"], dialog["waiting_ns"])
            self.assertRegex(self.result.stderr, r"slowest +waiting +callback")

    def test_recursive_calls_are_timed_once(self) -> None:
        (row,) = self.observe("profile", scene("models_push_each_other"))["handlers"]
        self.assertEqual((row["calls"], row["total_ns"], row["slowest_ns"]),
                         (198, row["self_ns"], row["self_ns"]))

    def test_top_shortens_the_tables_but_not_the_json(self) -> None:
        self.assertEqual(len(self.observe("profile", scene("known_work"), "--top", "2")["signals"]),
                         7)
        self.assertIn("and 5 more", self.result.stderr)

    def test_the_trace_has_one_event_for_each_call_and_nests_them(self) -> None:
        self.observe("profile", scene("known_work"), "--trace", "trace.json")
        events = self.calls_in_trace()
        self.assertEqual(Counter(event["name"] for event in events),
                         {"move_twice": 11, "count_call": 29, "watch": 1, "model_saved": 1})
        outer, inner = events[:2]
        self.assertEqual((outer["args"]["signal"], inner["args"]["signal"]),
                         ("Model::changed", "Model::moved"))
        self.assertLess(outer["ts"], inner["ts"])
        self.assertLess(inner["ts"] + inner["dur"], outer["ts"] + outer["dur"])
        self.assertFalse(self.read_json("trace.json")["otherData"]["truncated"])

    def test_the_trace_tells_threads_apart(self) -> None:
        self.observe("profile", scene("four_threads_emit"), "--trace", "trace.json")
        self.assertEqual(list(Counter(event["tid"] for event in self.calls_in_trace()).values()),
                         [10000] * 4)

    def test_a_full_trace_says_so_and_stays_valid(self) -> None:
        document = self.observe("profile", scene("four_threads_emit"), "--trace", "trace.json",
                                "--trace-limit", "8K")
        self.assertIn((self.directory / "trace.json").stat().st_size, range(7000, 8193))
        self.assertEqual(self.read_json("trace.json")["otherData"], {
            "version": 1, "truncated": True, "calls_left_out": 40000 - len(self.calls_in_trace())})
        self.assertIn("the trace reached its limit of 8192 bytes", self.result.stderr)
        self.assertEqual(document["handlers"][0]["calls"], 40000)

    def test_the_graph_shows_which_signal_triggers_which(self) -> None:
        self.observe("profile", scene("known_work"), "--graph", "graph.dot")
        drawing = self.drawing()
        names = [node["name"] for node in drawing["objects"]]
        self.assertEqual({(names[edge["tail"]], names[edge["head"]], edge["label"])
                          for edge in drawing["edges"]},
                         {("Model::changed", "Model::moved", "22"),
                          ("Model::saved", "Model::changed", "1")})

    def test_a_program_without_signals_gets_empty_files(self) -> None:
        document = self.observe("profile", ["true"], "--trace", "trace.json", "--graph",
                                "graph.dot")
        self.assertEqual((document["signals"], self.calls_in_trace()), ([], []))
        self.assertNotIn("objects", self.drawing())

    def test_hostile_names_stay_text(self) -> None:
        self.observe("profile", scene("hostile_detail_is_emitted"), "--trace", "trace.json",
                     "--graph", "graph.dot")
        self.assertIn(HOSTILE_AS_TEXT, self.result.stderr)
        self.assertEqual(self.calls_in_trace()[1]["args"]["signal"],
                         f"Model::notify::{HOSTILE_IN_JSON}")
        drawn = [step["text"] for node in self.drawing()["objects"] for step in node["_ldraw_"]
                 if "text" in step]
        self.assertIn(f"Model::notify::{HOSTILE_AS_TEXT}", drawn)
