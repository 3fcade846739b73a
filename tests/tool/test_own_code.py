"""Whose code is blamed: origins, the guess at the program's libraries, rules, and filters."""

import shutil
import subprocess
from pathlib import Path

from command import BUILD, GSIGNAL, Case, Json, label, marked, place, where

USER = BUILD / "tests/tool/toolkit-user"
LIBRARY = BUILD / "tests/tool/libtoolkit.so"
AS_TOOLKIT = ("--toolkit", LIBRARY.name)


def origins(findings: Json) -> list[tuple[str, str]]:
    return [(finding["detail"], finding["origin"]) for finding in findings]


class Origins(Case):
    def test_a_toolkits_own_mistake_is_counted_once_and_fails_nothing(self) -> None:
        (finding,) = self.findings([USER], *AS_TOOLKIT, "--error-exitcode", "9", "--abort")
        self.assertEqual((finding["origin"], finding["count"], where(place(finding, "connected"))),
                         ("toolkit", 2, marked("toolkits-typo")))
        self.assertRegex(self.result.stderr,
                         r"\Agsignal: no findings, and 1 inside a toolkit \(see --show-toolkit\)\n")

    def test_it_is_printed_on_request(self) -> None:
        self.findings([USER], *AS_TOOLKIT, "--error-exitcode", "9", "--show-toolkit")
        self.assertRegex(self.result.stderr,
                         r"(?s)dead-detail: inside a toolkit: .* connected +toolkit_new_action .*"
                         rf" under +main +toolkit_user.c:{marked('toolkit-used')[1]}\n"
                         r".*maintainers of libtoolkit.so")

    def test_a_mistake_is_the_programs_if_it_has_any_part_in_it(self) -> None:
        for mistake, detail in [("called-back", "enabeld"), ("through", "enabeld"),
                                ("thread", "enabled")]:
            with self.subTest(mistake):
                findings = self.findings([USER, mistake], *AS_TOOLKIT, "--main-thread", "GAction",
                                         "--error-exitcode", "9", status=9)
                self.assertEqual(set(origins(findings)), {("stat", "toolkit"), (detail, "program")})

    def test_a_recording_can_be_judged_with_other_globs(self) -> None:
        self.assertEqual(origins(self.findings([USER], "--save", "run")), [("stat", "program")])
        for options, origin in [(("--toolkit", "scenes/toolkit.c"), "toolkit"),
                                ((*AS_TOOLKIT, "--own", "toolkit.c"), "program")]:
            self.run_command("report", "run", "--json", "out.json", *options)
            self.assertEqual(origins(self.read_json()["findings"]), [("stat", origin)])


class InstalledLibraries(Case):
    def origin_when_installed(self, program: str, directory: str, *options: str) -> str:
        """A private mount puts the library in `directory`, below /usr/lib/apt."""
        shutil.copy(USER, self.directory / program)
        home = Path("/usr/lib/apt", directory)
        result = self.run_command(
            "--dev-bind", "/", "/", "--tmpfs", "/usr/lib/apt", "--ro-bind", LIBRARY,
            home / LIBRARY.name, "--setenv", "LD_LIBRARY_PATH", home,
            GSIGNAL, "check", "--json", "out.json", *options, f"./{program}", command="bwrap")
        self.assertEqual(result.returncode, 0, result.stderr)
        (finding,) = self.read_json()["findings"]
        self.assertEqual(place(finding, "connected")["library"], str(home / LIBRARY.name))
        return str(finding["origin"])

    def test_the_programs_own_are_told_from_the_systems(self) -> None:
        for program, directory, origin in [("editor", "lib", "toolkit"),
                                           ("tool", "lib", "toolkit"),
                                           ("toolkit-2.0", "lib", "program"),
                                           ("editor", "editor/lib", "program"),
                                           ("editor", "private", "program"),
                                           ("editor", "gio/modules", "toolkit")]:
            with self.subTest(program=program, directory=directory):
                self.assertEqual(self.origin_when_installed(program, directory), origin)

    def test_own_corrects_the_guess(self) -> None:
        self.assertEqual(self.origin_when_installed("editor", "lib", "--own", "libtool*"),
                         "program")


class Rules(Case):
    def left_by(self, rule: str) -> list[str]:
        (self.directory / "rules").write_text(rule)
        return [finding["detail"] for finding in
                self.findings([USER, "called-back"], *AS_TOOLKIT, "--suppressions", "rules")]

    def test_a_site_field_matches_only_the_blamed_frame(self) -> None:
        for rule, left in [("* site-library=libtoolkit.so", ["enabeld"] * 2),
                           ("* site-file=scenes/toolkit.c", ["enabeld"] * 2),
                           ("* site=toolkit.c:*", ["enabeld"] * 2),
                           ("* origin=toolkit", ["enabeld"] * 2),
                           ("* site-function=misspell", ["stat"]),
                           ("* site-function=main", ["stat", "enabeld", "enabeld"]),
                           ("* library=libtoolkit.so", [])]:
            with self.subTest(rule):
                self.assertEqual(self.left_by(rule), left)

    def test_a_stripped_programs_rule_hides_one_finding(self) -> None:
        subprocess.run(["strip", "-o", self.directory / "bare", USER], check=True)
        program = ["env", f"LD_LIBRARY_PATH={LIBRARY.parent}", "./bare", "called-back"]
        self.findings(program, *AS_TOOLKIT, "--gen-suppressions", "all")
        first, _ = [line for line in (self.directory / "all").read_text().splitlines()
                    if line.startswith("dead-detail")]
        self.assertRegex(first, r" site=bare\+0x\w+$")
        (self.directory / "rules").write_text(first)
        self.findings(program, *AS_TOOLKIT, "--suppressions", "rules")
        self.assertIn("gsignal: 1 finding, 1 suppressed", self.result.stderr)


class Filters(Case):
    def callbacks(self, mode: str, *options: str) -> list[str]:
        rows = self.observe(mode, [USER], *AS_TOOLKIT, *options)["handlers"]
        return list(dict.fromkeys(row["callback"]["function"] for row in rows))

    def test_they_choose_the_rows(self) -> None:
        cases: list[tuple[list[str], list[str]]] = [
            ([], ["on_activate", "on_enabled", "on_state"]),
            (["--only-own"], ["on_activate", "on_enabled"]),
            (["--signal", "notify"], ["on_enabled", "on_state"]),
            (["--signal", "notify::en*", "--only-own"], ["on_enabled"]),
            (["--signal", "GSimple*::activate"], ["on_activate"]),
            (["--callback", "*_state", "--callback", "on_act*"], ["on_activate", "on_state"]),
            (["--callback", "state"], []),
        ]
        for options, kept in cases:
            for mode in ["profile", "census"]:
                with self.subTest(mode=mode, options=options):
                    self.assertEqual(sorted(self.callbacks(mode, *options)), kept)
                    self.assertEqual("only what passes" in self.result.stderr, bool(options))

    def test_a_profile_keeps_the_signals_and_the_trace_of_its_handlers(self) -> None:
        self.observe("profile", [USER], "--save", "run", "--trace", "all")
        self.run_command("report", "run", "--json", "out.json", "--callback", "on_activate",
                         "--trace", "some")
        document, trace = self.read_json(), self.read_json("some")
        self.assertEqual(([label(row) for row in document["signals"]], document["warnings"]),
                         (["GSimpleAction::activate"], []))
        self.assertEqual([event["name"] for event in trace["traceEvents"] if event["ph"] == "X"],
                         ["on_activate"] * 3)
        self.assertFalse(trace["otherData"]["truncated"])

    def test_rows_come_in_the_order_that_is_asked_for(self) -> None:
        self.assertEqual(self.callbacks("profile", "--sort", "calls")[0], "on_activate")
        self.assertIn("handlers by calls: 5 calls", self.result.stderr)
        self.assertEqual(self.callbacks("profile", "--sort", "name"),
                         ["on_activate", "on_enabled", "on_state"])
        for key, column in [("slowest", "slowest_ns"), ("total", "total_ns")]:
            times = [row[column] for row in
                     self.observe("profile", [USER], "--sort", key)["handlers"]]
            self.assertEqual(times, sorted(times, reverse=True))
        labels = [label(row) for row in
                  self.observe("census", [USER], "--sort", "name")["handlers"]]
        self.assertEqual(labels, sorted(labels))
        self.assert_refused(["census", "--sort", "self"], "growth, live, peak or name, not 'self'")
