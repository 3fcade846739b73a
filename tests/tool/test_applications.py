"""Four desktop programs, in four languages, are used under `check` and get no false finding."""

import subprocess
import sys

from command import GSIGNAL, ROOT, Case, label

SKIPPED = 77


class Applications(Case):
    def use(self, name: str) -> set[tuple[str, str]]:
        """The kind and the signal of each finding that is blamed on the program."""
        result = subprocess.run([sys.executable, ROOT / "tests/tool/applications.py", "--gsignal",
                                 GSIGNAL, "--rounds", "1", self.directory, name],
                                capture_output=True, text=True, check=False)
        if result.returncode == SKIPPED or "is not installed" in result.stdout:
            self.skipTest(result.stdout + result.stderr)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        document = self.read_json(f"{name}.json")
        self.assertGreater(document["checked"]["connections"], 1000)
        self.assertGreater(document["checked"]["emissions"], 1000)
        return {(finding["kind"], label(finding)) for finding in document["findings"]
                if finding["origin"] == "program"}

    def test_c_on_gtk3(self) -> None:
        self.assertEqual(self.use("mousepad"), set())

    def test_vala_on_gtk4(self) -> None:
        self.assertEqual(self.use("gnome-calculator"), set())

    def test_python_on_gtk3(self) -> None:
        # Meld does leak the label of each closed tab. A stale pointer may hide that.
        self.assertLessEqual(self.use("meld"), {("reference-cycle", "GtkButton::clicked")})

    def test_javascript_on_gtk4(self) -> None:
        self.assertEqual(self.use("gnome-characters"), set())
