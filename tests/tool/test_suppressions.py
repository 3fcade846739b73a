"""Suppression files: what they hide, how they are read, and how they are made."""

from command import Case, scene

PROGRAM = scene("details_are_misspelled", True)
BOTH = ["font_size", "titel"]


class Suppressions(Case):
    def left_by(self, content: str) -> list[str]:
        (self.directory / "rules").write_bytes(content.encode())
        document = self.observe("check", PROGRAM, "--suppressions", "rules")
        self.assertEqual(document["suppressed"], 2 - len(document["findings"]))
        return [finding["detail"] for finding in document["findings"]]

    def test_a_rule_hides_what_all_its_fields_match(self) -> None:
        for rule, left in [
            ("", BOTH),
            ("*", []),
            ("dead-*", []),
            ("dead-user-data", BOTH),
            ("dead-detail signal=*::tit?l", ["font_size"]),
            ("dead-detail callback=count_call", []),
            ("dead-detail callback=count", BOTH),
            ("dead-detail function=main", []),
            ("dead-detail file=scenes/conn*.c", []),
            ("dead-detail library=scenes-O[02]", []),
            ("dead-detail file=connections.c library=libgtk*", BOTH),
        ]:
            with self.subTest(rule):
                self.assertEqual(self.left_by(rule), left)

    def test_an_untidy_file_reads_as_a_clean_one(self) -> None:
        for content in [
            "\ufeffdead-detail signal=*titel\r\n",
            "# known\r\n\r\n  dead-detail \t signal = *titel  # why\r\n \r\n",
            "\n\ndead-user-data\rdead-detail\u00a0signal=*titel",
        ]:
            with self.subTest(content):
                self.assertEqual(self.left_by(content), ["font_size"])

    def test_a_wrong_line_is_named_by_its_number(self) -> None:
        for line, message in [("dead-detial", "not a kind of finding.*dead-detail"),
                              ("dead-detail colour=red", "'colour=red' is not FIELD=GLOB"),
                              ("dead-detail signal=", "'signal=' is not FIELD=GLOB"),
                              ("dead-detail on_changed", "'on_changed' is not FIELD=GLOB")]:
            (self.directory / "rules").write_text(f"# first\r\n\r\n{line}\r\n")
            self.assert_refused(["check", "--suppressions", "rules"], f"rules:3: .*{message}")

    def test_a_file_that_cannot_be_used_is_refused(self) -> None:
        (self.directory / "large").write_text("*\n" * 2**19 + "\n")
        (self.directory / "wide").write_text("*\n", encoding="utf-16")
        for name, message in [("large", "larger than 1 MiB"), ("wide", "save it as UTF-8"),
                              ("absent", "cannot read absent"), (".", "Is a directory")]:
            self.assert_refused(["check", "--suppressions", name], message)

    def test_generated_rules_hide_their_findings_and_no_others(self) -> None:
        for name in ["ids_go_stale", "names_are_hostile", "member_gives_bool"]:
            with self.subTest(name):
                count = len(self.findings(scene(name, True), "--gen-suppressions", "rules"))
                document = self.observe("check", scene(name, True, 2), "--suppressions", "rules",
                                        "--error-exitcode", "9", "--abort")
                self.assertEqual((document["findings"], document["suppressed"]), ([], count))
                self.assertEqual(len(self.findings(PROGRAM, "--suppressions", "rules")), 2)

    def test_a_suppression_file_is_never_overwritten(self) -> None:
        (self.directory / "rules").write_text("dead-detail\n")
        self.assert_refused(["check", "--suppressions", "rules", "--gen-suppressions", "./rules"],
                            "names it for something else")
        self.assertEqual((self.directory / "rules").read_text(), "dead-detail\n")
