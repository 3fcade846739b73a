"""gsignal census, and the memory that observing takes."""

from command import TIMEOUT, Case, label, marked, next_line, scene, where


class Census(Case):
    def test_it_lists_the_handlers_that_are_alive_at_exit(self) -> None:
        result = self.run_command("census", "--json", "out.json", "--", *scene("slow_leak"),
                                  text="\n" * 3)
        rows = self.read_json()["handlers"]
        self.assertEqual([(row["live"], label(row), row["callback"]["function"]) for row in rows],
                         [(500, "Model::moved", "count_call"), (3, "Model::changed", "on_tick")])
        self.assertEqual(where(rows[1]["connected"]), marked("leaked"))
        self.assertIn("census at exit: 503 live handlers", result.stderr)

    def test_a_slow_leak_comes_before_the_many_handlers_that_stay(self) -> None:
        process = self.start("census", "--every", "0.05", "--", *scene("slow_leak"))
        file, line = marked("leaked")
        for leaked in range(4):
            while f": {500 + leaked} live handlers" not in (heading := next_line(process.stderr)):
                pass
            next_line(process.stderr)
            first_row = next_line(process.stderr)
            if leaked > 0:
                self.assertIn("+1 since the last", heading)
                self.assertRegex(first_row,
                                 rf"^ +{leaked} +\+1 +1 +Model::changed +on_tick +slow_leak "
                                            rf"\({file}:{line}\)")
            print(file=process.stdin, flush=True)
        while ": 504 live handlers, 0 since" not in next_line(process.stderr):
            pass
        self.assertRegex(process.communicate(timeout=TIMEOUT)[1],
                         r"at exit: 504 live handlers.*\n.*\n +4 .*on_tick.*grew 4 times")

    def test_the_series_and_the_peak_outlast_a_clean_shutdown(self) -> None:
        process = self.start("census", "--every", "0.02", "--json", "out.json", "--",
                             *scene("leak_is_swept_at_exit"))
        for leaked in range(1, 4):
            print(file=process.stdin, flush=True)
            while f": {leaked} live handler" not in next_line(process.stderr):
                pass
        self.assertIn(": 0 live handlers", process.communicate(timeout=TIMEOUT)[1])
        document = self.read_json()
        (row,) = document["handlers"] + document["former_handlers"]
        self.assertEqual((row["live"], row["peak"], row["grew"], document["peak"]), (0, 3, 3, 3))
        self.assertEqual([step["live"] for step in row["series"]][:3], [1, 2, 3])
        for step in row["series"]:
            self.assertEqual(document["series"][step["census"]]["live"], step["live"])

    def test_a_tidy_program_leaves_none(self) -> None:
        self.assertEqual(self.observe("census", scene("known_work"))["handlers"], [])
        self.assertEqual(self.result.stderr, "gsignal: census at exit: 0 live handlers\n")

    def test_a_child_does_not_count_what_it_inherits(self) -> None:
        rows = self.observe("census", scene("forks"))["handlers"]
        self.assertEqual([(label(row), row["live"]) for row in rows], [("Model::notify::titel", 1)])

    def test_memory_does_not_follow_the_length_of_the_run(self) -> None:
        for mode in ["check", "census", "profile"]:
            with self.subTest(mode):
                self.observe(mode, scene("handlers_come_and_go", level=2))
                pages = int(self.result.stdout.split(" more pages")[0])
                self.assertLess(pages, 100)  # Two bytes for each of 200,000 handlers.
