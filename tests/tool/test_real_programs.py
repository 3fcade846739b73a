"""The command on Python, GStreamer, GIO and GTK. It runs in the sandbox."""

import shutil
import subprocess

from command import ROOT, TIMEOUT, Case, Word, label, marked, place, where

# Debian's Python is the one that has its PyGObject.
PYTHON: list[Word] = ["/usr/bin/python3", ROOT / "tests/tool/scenes/handlers.py"]
PIPELINE = ("gst-launch-1.0 -q fakesrc num-buffers=200 signal-handoffs=true ! tee name=t "
            "t. ! queue ! fakesink signal-handoffs=true t. ! queue ! identity ! fakesink").split()


class RealPrograms(Case):
    def need(self, *programs: Word) -> None:
        for program in programs:
            if not shutil.which(program):
                self.skipTest(f"{program} is missing (scripts/install-packages tool clients tests)")

    def test_python_handlers_are_named_with_their_lines(self) -> None:
        self.need(PYTHON[0])
        self.assert_clean(PYTHON)
        growth, detail = self.findings([*PYTHON, "faulty"])
        self.assertEqual((growth["kind"], label(growth), growth["handlers"]),
                         ("handler-growth", "Model::changed", 40))
        self.assertEqual((growth["callback"]["function"], growth["callback"]["binding"]),
                         ("View.on_changed", "Python"))
        self.assertEqual((where(growth["callback"]), where(place(growth, "connected"))),
                         (marked("method"), marked("methods-piled")))
        self.assertEqual((detail["kind"], detail["suggestions"]), ("dead-detail", ["font-size"]))
        calls = {row["callback"]["function"]: row["calls"]
                 for row in self.observe("profile", PYTHON)["handlers"]
                 if row["kind"] == "handler"}
        self.assertEqual(calls, {"View.on_changed": 40})

    def test_a_gstreamer_pipeline_has_no_finding_and_exact_counts(self) -> None:
        self.need(PIPELINE[0])
        self.assert_clean(PIPELINE)
        emissions = {label(row): row["emissions"]
                     for row in self.observe("profile", PIPELINE)["signals"]}
        self.assertEqual((emissions["GstFakeSrc::handoff"], emissions["GstFakeSink::handoff"]),
                         (200, 200))

    def test_glibs_own_guarded_handlers_are_no_finding(self) -> None:
        program = "/usr/libexec/installed-tests/glib/cancellable"
        self.need(program)
        self.assert_clean([program, "-p", "/cancellable-source/threaded-dispose"])

    def test_the_widget_factory_has_no_finding_of_its_own(self) -> None:
        self.need("gtk3-widget-factory", "xdotool")
        process = self.start("check", "--json", "out.json", "--main-thread", "GtkWidget", "--",
                             "gtk3-widget-factory")
        # It quits by itself, since an interrupt may meet a handler, and is then a finding. With no
        # window manager, keys go to the window under the pointer.
        for words in ["search --sync --onlyvisible --class widget-factory mousemove --window %1 9 99",
                      "key ctrl+q"]:
            subprocess.run(["xdotool", *words.split()], timeout=TIMEOUT, check=True)
        self.assertEqual(process.wait(TIMEOUT), 0)
        self.assertEqual([finding for finding in self.read_json()["findings"]
                          if finding["origin"] != "toolkit"], [])
        self.assertNotIn("checked nothing", process.communicate()[1])
