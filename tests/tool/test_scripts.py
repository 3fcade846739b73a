"""Places, callbacks and advice in Python and JavaScript. It runs in the sandbox."""

from pathlib import Path

from command import PYTHON, ROOT, Case, Json, Word, label, marked, place, where

SCENES = ROOT / "tests/tool/scenes"


class Scripts(Case):
    program: list[Word]

    def twins(self, scene: str, *options: str) -> Json:
        """The findings of a scene whose correct twin has none."""
        self.assert_clean([*self.program, scene], *options)
        return self.findings([*self.program, scene, "faulty"], *options)

    def callbacks(self, scene: str) -> dict[str, tuple[str, int]]:
        rows = self.observe("profile", [*self.program, scene])["handlers"]
        return {row["callback"]["function"]: where(row["callback"]) for row in rows
                if Path(row["callback"].get("file", "")).parent == SCENES}

    def assert_places(self, finding: Json, **marks: str) -> None:
        self.assertEqual({role: where(place(finding, role)) for role in marks},
                         {role: marked(mark) for role, mark in marks.items()})


class Python(Scripts):
    program = [PYTHON, SCENES / "pygobject.py"]

    def test_every_kind_of_callable_is_named_by_the_function_that_does_the_work(self) -> None:
        self.assertEqual(self.callbacks("callables"), {
            "three": marked("py-three"), "two": marked("py-two"),
            "View.__call__": marked("py-call"), "View.größe": marked("py-method"),
            "Store.do_row_added": marked("py-do-method"), "Job.do_cancelled": marked("py-virtual"),
            "callables.<locals>.<lambda>": marked("py-lambda"),
            "callables.<locals>.on_cancelled": marked("py-cancellable")})

    def test_calls_that_release_the_gil_have_their_lines(self) -> None:
        (finding,) = self.twins("twice")
        self.assert_places(finding, connected="py-connected", removed="py-removed",
                           disconnected="py-again")
        self.assertEqual(where(finding["callback"]), marked("py-two"))
        self.assertIn("to None after disconnect()", finding["fix"])

    def test_a_dispose_has_its_line(self) -> None:
        (finding,) = self.twins("died")
        self.assert_places(finding, removed="py-disposed")
        self.assertIn("ask handler_is_connected()", finding["fix"])

    def test_a_handler_must_take_what_it_is_given(self) -> None:
        findings = self.twins("parameters")
        self.assertEqual([finding["message"].split(": ")[1] for finding in findings], [
            "it takes 1 argument, and is given 2",
            "it takes 2 arguments, and is given 3",
            "it takes at most 2 arguments, and is given 3",
            "it needs 3 arguments, and is given 2",
            "it takes 3 arguments, and is given 4",
            "it takes 3 arguments, and is given 4",
            "its parameter first is given both by position and by keyword",
            "nothing is given for its parameter colour",
            "it takes 0 arguments, and is given 2"])
        self.assertEqual(self.result.stderr.count("TypeError:"), len(findings))
        self.assertEqual((findings[4]["wanted"], findings[4]["actual"]),
                         ("(self, Store, str, extra argument)", "(self, store, title)"))
        for finding in findings:
            self.assertEqual((finding["kind"], finding["severity"]), ("signature-mismatch", "error"))
            self.assert_places(finding, connected="py-misfit")

    def test_a_method_of_a_library_is_judged_by_its_first_call(self) -> None:
        (finding,) = self.twins("library_method")
        self.assertEqual(finding["kind"], "signature-mismatch")
        self.assertIn("get_fd() takes exactly 1 argument", finding["message"])
        self.assert_places(finding, connected="py-library-method")

    def test_the_length_of_an_array_is_an_argument(self) -> None:
        self.assert_clean([*self.program, "array_and_length"])
        self.assertEqual(self.result.stdout, "1\n")

    def test_a_class_goes_by_its_own_name(self) -> None:
        for name in ("Store", "SortedStore", "__main__+Store"):
            (finding,) = self.twins("worker", "--main-thread", name)
            self.assert_places(finding, emitted="py-emitted")
        self.assertEqual(label(finding), "__main__+SortedStore::row-added")
        self.assertNotIn("__main__", self.result.stderr)
        for name in ("SortedStore", "__main__+SortedStore"):
            (self.directory / "rules").write_text(f"* signal={name}::row-added\n")
            self.assertEqual(self.findings([*self.program, "worker", "faulty"], "--main-thread",
                                           "Store", "--suppressions", "rules"), [])

    def test_lambdas_are_the_same_if_they_capture_the_same(self) -> None:
        (finding,) = self.twins("pile")
        self.assertEqual((finding["kind"], finding["handlers"]), ("handler-growth", 40))
        self.assert_places(finding, connected="py-piled")

    def test_threads_and_subinterpreters_do_no_harm(self) -> None:
        for mode in ("check", "census", "profile"):
            self.observe(mode, [*self.program, "unrest"])
            self.assertEqual(self.result.stdout, "done\n")


class PythonWithGtk(Scripts):
    program = Python.program

    def own_findings(self, *words: str) -> Json:
        return [finding for finding in self.findings([*self.program, *words])
                if finding["origin"] == "program"]

    def test_templates_and_builders_lead_to_the_script(self) -> None:
        for version in "34":
            with self.subTest(version):
                scene = "gtk" + version
                (finding,) = self.own_findings(scene, "faulty")
                self.assertEqual(where(finding["callback"]), marked("py-built"))
                self.assert_places(finding, connected="py-built-" + version)
                self.assertEqual(self.own_findings(scene), [])
                self.assertEqual(self.callbacks(scene),
                                 {"template.<locals>.Save.on_clicked": marked("py-template")})


class JavaScript(Scripts):
    program = ["gjs", "-m", SCENES / "extension.js"]

    def test_every_kind_of_function_is_named(self) -> None:
        self.assertEqual(self.callbacks("callables"), {
            "enable/this._id<": marked("js-arrow"), "_größe": marked("js-method"),
            "on_changed": marked("js-class-handler"), "vfunc_cancelled": marked("js-virtual"),
            "onCancelled": marked("js-cancellable")})

    def test_what_gjs_connects_for_itself_is_not_the_programs(self) -> None:
        rows = self.observe("census", [*self.program, "callables"], "--only-own")["handlers"]
        self.assertEqual({Path(row["callback"].get("file", "")).name for row in rows},
                         {"extension.js"})

    def test_an_id_that_is_used_twice_has_all_its_lines(self) -> None:
        (finding,) = self.twins("twice")
        self.assert_places(finding, connected="js-arrow", removed="js-removed",
                           disconnected="js-again")
        self.assertEqual(place(finding, "removed")["function"], "disable")
        self.assertIn("to 0 after disconnect()", finding["fix"])

    def test_an_id_on_another_instance_has_both_lines(self) -> None:
        (finding,) = self.twins("otherInstance")
        self.assert_places(finding, connected="js-connected", disconnected="js-other")

    def test_an_emission_has_its_line(self) -> None:
        (finding,) = self.twins("cycle")
        self.assertEqual(finding["kind"], "emission-cycle")
        self.assertIn("{}:{}".format(*marked("js-emitted")), self.result.stderr)

    def test_arrows_are_the_same_if_they_capture_the_same(self) -> None:
        (finding,) = self.twins("pile")
        self.assertEqual((finding["kind"], finding["handlers"]), ("handler-growth", 40))
        self.assert_places(finding, connected="js-arrow")

    def test_a_handler_that_the_collector_reaches_is_found(self) -> None:
        (finding,) = self.twins("collected")
        self.assertEqual((finding["kind"], label(finding)),
                         ("called-during-gc", "GSignalGroup::unbind"))
        self.assert_places(finding, connected="js-collected")

    def live_at_exit(self, scene: str) -> dict[tuple[str, int], int]:
        groups = self.observe("census", [*self.program, scene])["handlers"]
        return {where(group["connected"]): group["live"] for group in groups
                if "file" in group["connected"]}

    def test_the_census_at_exit_comes_before_gjs_disconnects_everything(self) -> None:
        self.assertEqual(self.live_at_exit("hot"), {marked("js-arrow"): 30})

    def test_the_caller_of_connect_object_is_the_site(self) -> None:
        self.assertEqual(self.live_at_exit("callables")[marked("js-tracked")], 1)
