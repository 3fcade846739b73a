"""Names and lines in C++, Vala and Rust, and through GtkBuilder and GSignalGroup.

It runs in the sandbox.
"""

import os
import shutil
import subprocess
from pathlib import Path

from command import BUILD, ROOT, Case, Json, Word, marked, place, where

SCENES = ROOT / "tests/tool/scenes"
CRATES = Path("/usr/share/cargo/registry")
MISSING = "{} is missing (scripts/install-packages tool clients)"


def callback_of(row: Json) -> tuple[str, tuple[str, int]]:
    return row["callback"]["function"], where(row["callback"])


def of_kind(findings: Json, kind: str) -> list[Json]:
    return [finding for finding in findings if finding["kind"] == kind]


class Compiled(Case):
    def need(self, path: Word) -> Word:
        if not shutil.which(path) and not Path(path).exists():
            self.skipTest(MISSING.format(path))
        return path

    def assert_cycle(self, program: Word, mark: str) -> None:
        self.assert_clean([program])
        (finding,) = self.findings([program, "faulty"])
        self.assertEqual((finding["kind"], finding["objects"], where(place(finding, "connected"))),
                         ("reference-cycle", 5, marked(mark)))


class Cxx(Compiled):
    SLOTS = {("View::refresh", marked("slot-method")),
             ("View::resize", marked("other-slot-method")),
             ("View::redraw", marked("virtual-method")),
             ("count", marked("plain-function")),
             ("count_by", marked("bound-function")),
             ("{lambda}", marked("capturing-lambda")),
             ("{lambda}", marked("empty-lambda"))}
    OURS = {("View::refresh", marked("slot-method")),
            ("View::redraw", marked("virtual-method")),
            ("count", marked("plain-function")),
            ("{lambda}", marked("our-lambda"))}

    def programs(self) -> list[Word]:
        return [self.need(BUILD / f"tests/tool/slots-{version}") for version in ["2.4", "2.68"]]

    def assert_names_each(self, rows: Json) -> None:
        for signal, wanted in [("notify", self.SLOTS), ("activate", self.OURS)]:
            found = [callback_of(row) for row in rows if row["signal"] == signal]
            self.assertCountEqual([("{lambda}" if name.endswith("::{lambda}") else name, line)
                                   for name, line in found], wanted)

    def test_a_profile_has_a_narrow_row_for_each_slot(self) -> None:
        for program in self.programs():
            with self.subTest(program):
                self.assert_names_each(self.observe("profile", [program], "--only-own")["handlers"])
                self.assertLess(max(map(len, self.result.stderr.splitlines())), 140)

    def test_slots_are_the_same_only_if_they_have_captured_the_same(self) -> None:
        for program in self.programs():
            with self.subTest(program):
                self.assert_clean([program])
                piles = of_kind(self.findings([program, "faulty"]), "handler-growth")
                self.assert_names_each(piles)
                self.assertNotIn('"_Z', (self.directory / "out.json").read_text())
                self.assertEqual({(pile["handlers"], pile["instance_name"],
                                   where(place(pile, "connected"))[0]) for pile in piles},
                                 {(40, "save", "slots.cpp")})

    def test_a_slot_that_holds_its_emitter_is_a_cycle(self) -> None:
        self.assert_cycle(self.need(BUILD / "tests/tool/cycles"), "glibmm-holds")

    def test_a_recording_keeps_the_names(self) -> None:
        shutil.copy(self.programs()[0], self.directory / "app")
        library_path = {"LD_LIBRARY_PATH": str(BUILD / "abi")}
        self.run_command("profile", "--save", "run", "./app", env=library_path)
        (self.directory / "app").unlink()
        self.run_command("report", "run", "--json", "out.json", "--only-own")
        self.assert_names_each(self.read_json()["handlers"])

    def test_a_rule_that_names_the_bindings_callback_still_hides(self) -> None:
        (self.directory / "rules").write_text(
            "* callback=Glib::PropertyProxyConnectionNode::callback\n"
            "* callback=*gsig*internal*Slot*call_*\n")
        findings = self.findings([self.programs()[0], "faulty"], "--suppressions", "rules")
        self.assertEqual(findings, [])

    def test_a_stripped_programs_slots_are_no_finding(self) -> None:
        subprocess.run(["strip", "-o", self.directory / "app", self.programs()[0]], check=True)
        self.assertEqual(self.findings(["env", f"LD_LIBRARY_PATH={BUILD / 'abi'}", "./app"]), [])


class Vala(Compiled):
    def test_a_lambda_and_a_method_are_named_at_their_lines(self) -> None:
        shutil.copy(SCENES / "blocks.vala", self.directory)
        subprocess.run([self.need("valac"), "-g", "-X", "-w", "blocks.vala"], cwd=self.directory,
                       check=True)
        self.assert_clean(["./blocks"])
        findings = self.findings(["./blocks", "faulty"])
        (pile,), (detail,) = of_kind(findings, "handler-growth"), of_kind(findings, "dead-detail")
        self.assertEqual(callback_of(pile), ("{lambda}", marked("blocks-lambda")))
        self.assertEqual((callback_of(detail), where(place(detail, "connected"))),
                         (("view_on_resized", marked("blocks-method")), marked("blocks-detail")))


class Rust(Compiled):
    def build(self, name: str = "closures") -> Path:
        """With Debian's compiler and crates, which stay compiled in the build directory."""
        self.need(next(CRATES.glob("glib-0.*"), CRATES / "glib"))
        home = BUILD / "tests/tool/cargo"
        home.mkdir(exist_ok=True)
        (home / "config.toml").write_text('[source.crates-io]\nreplace-with = "debian"\n'
                                          f'[source.debian]\ndirectory = "{CRATES}"\n')
        (home / "Cargo.toml").write_text(
            '[package]\nname = "closures"\nversion = "0.1.0"\nedition = "2018"\n'
            + "".join(f'[[bin]]\nname = "{source.stem}"\npath = "{source}"\n'
                      for source in sorted(SCENES.glob("*.rs"))) +
            '[dependencies]\nglib = "0"\n'
            '[profile.dev.package."*"]\ndebug = false\ndebug-assertions = false\n')
        subprocess.run([self.need("/usr/bin/cargo"), "build", "--offline", "--quiet", "-j1"],
                       cwd=home, check=True,
                       env=os.environ | {"CARGO_HOME": str(home), "RUSTC": "/usr/bin/rustc"})
        return home / "target/debug" / name

    def test_a_closure_that_runs_twice_or_for_ever_is_found(self) -> None:
        program = self.build("flows")
        for name, kind, advice in [("twice", "duplicate-handler", "disconnect()"),
                                   ("loop", "emission-cycle", "block_signal()")]:
            with self.subTest(name):
                self.assert_clean([program, name])
                (finding,) = self.findings([program, name, "faulty"])
                self.assertEqual((finding["kind"], where(place(finding, "connected"))),
                                 (kind, marked(f"rust-{name}")))
                self.assertIn(advice, finding["fix"])

    def test_a_panic_that_unwinds_out_of_a_closure_is_told(self) -> None:
        program = self.build("flows")
        self.assert_clean([program, "borrow"])
        self.run_command("check", "--json", "out.json", "--", program, "borrow", "faulty")
        (finding,) = self.read_json()["findings"]
        self.assertEqual((finding["kind"], where(place(finding, "connected"))),
                         ("ended-in-signal", marked("rust-borrow")))

    def test_a_closure_that_holds_its_emitter_is_a_cycle(self) -> None:
        self.assert_cycle(self.build("cycles"), "rust-holds")

    def test_a_closure_is_named_at_the_users_line(self) -> None:
        program = self.build()
        self.assert_clean([program])
        findings = self.findings([program, "faulty"])
        piles, (detail,) = of_kind(findings, "handler-growth"), of_kind(findings, "dead-detail")
        self.assertEqual([callback_of(pile) for pile in piles],
                         [("closures::Panel::watch::{closure}", marked("rust-closure")),
                          ("closures::Panel::watch_by_name::{closure}", marked("rust-by-name"))])
        site = place(detail, "connected")
        self.assertEqual((site["function"], where(site), detail["suggestions"]),
                         ("closures::main", marked("rust-detail"), []))
        self.assertNotRegex(self.result.stderr, r"_ZN|\$LT|signal\.rs")
        self.assertIn("glib::signal::connect_raw", [frame["function"] for frame in site["stack"]])


class Indirect(Compiled):
    def own_findings(self, *arguments: str) -> Json:
        program = self.need(BUILD / "tests/tool/builder")
        return [finding for finding in self.findings([program, SCENES / "builder.ui", *arguments])
                if finding["origin"] == "program"]

    def test_the_line_that_names_the_signal_is_blamed_and_the_instance_is_named(self) -> None:
        self.assertEqual(self.own_findings("fixed"), [])
        in_file, in_string, grouped, ungrouped = findings = self.own_findings()
        self.assertEqual([where(place(finding, "declared")) for finding in (in_file, in_string)],
                         [("builder.ui", 4), marked("signal-in-string")])
        self.assertEqual([where(place(finding, "connected")) for finding in (grouped, ungrouped)],
                         [marked("grouped"), marked("ungrouped")])
        self.assertEqual([finding["instance_name"] for finding in findings],
                         ["heading", "status", "quit", "quit"])
        self.assertRegex(self.result.stderr, r'\n  instance +"heading" +GtkLabel\n')

    def test_a_gstreamer_element_is_named(self) -> None:
        script = ("import ctypes; gst = ctypes.CDLL('libgstreamer-1.0.so.0');"
                  "gst.gst_init(None, None); gst.gst_bin_new.restype = ctypes.c_void_p;"
                  "ctypes.CDLL('libgobject-2.0.so.0').g_signal_connect_data("
                  "ctypes.c_void_p(gst.gst_bin_new(b'decoder')), b'notify::nme', gst.gst_deinit,"
                  "None, None, 0)")
        (finding,) = self.findings(["python3", "-c", script])
        self.assertEqual((finding["instance_name"], finding["suggestions"]), ("decoder", ["name"]))
