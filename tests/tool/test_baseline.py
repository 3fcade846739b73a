"""What a row of the census tells, how rows are gathered, and --baseline."""

import subprocess

from command import Case, Json, label

PROGRAM = """#include <gio/gio.h>
#include <stdlib.h>
PADDING
static void on_items(void) {}
static void on_state(void) { g_get_user_name(); }
static GMenu* model;

static void open_dialog(void) {
  g_signal_connect(model, "items-changed", on_items, g_cancellable_new());
}

static void watch(GSimpleAction* action, const char* signal) {
  g_signal_connect(action, signal, on_state, GINT_TO_POINTER(8));
}

static void keep_two_in_one_function(int more) {
  g_signal_connect(model, "notify", on_items, NULL);
  for (int i = 0; i <= more; i++)
    g_signal_connect(model, "notify", on_items, NULL);
}

int main(int argc, char** argv) {
  model = g_menu_new();
  for (int i = 0; i < atoi(argv[1]); i++)
    open_dialog();
  for (int i = 0; i < 2; i++) {
    GSimpleAction* action = g_simple_action_new("a", NULL);
    watch(action, "notify::state");
    watch(action, "notify::state");
    watch(action, "notify::enabled");
    watch(action, "activate");
  }
  keep_two_in_one_function(argc > 2);
}
"""


class Baseline(Case):
    def build(self, padding: int = 0) -> None:
        (self.directory / "app.c").write_text(PROGRAM.replace("PADDING", "\n" * padding))
        subprocess.run("cc -g -w app.c -o app $(pkg-config --cflags --libs gio-2.0)", shell=True,
                       cwd=self.directory, check=True)

    def beyond(self, document: Json) -> list[tuple[str, int, int]]:
        return [(label(row), row["connected"]["line"], row["beyond"])
                for row in document["handlers"] if row["beyond"]]

    def test_a_row_tells_its_detail_its_instances_and_the_type_of_its_data(self) -> None:
        self.build()
        rows = self.observe("census", ["./app", "5"])["handlers"]
        self.assertEqual({label(row): (row["live"], row["instances"], row.get("data_type"))
                          for row in rows},
                         {"GMenu::items-changed": (5, 1, "GCancellable"),
                          "GSimpleAction::notify::state": (4, 2, None),
                          "GSimpleAction::notify::enabled": (2, 2, None),
                          "GSimpleAction::activate": (2, 2, None),
                          "GMenu::notify": (1, 1, None)})
        self.assertRegex(self.result.stderr, r"\n +5 +1 +GMenu::items-changed +on_items +GCancellable")

    def test_the_lines_of_one_place_share_a_row_unless_all_are_asked_for(self) -> None:
        self.build()
        first = self.observe("census", ["./app", "5"], "--save", "run")["sites"][0]
        self.assertEqual((first["function"], first["live"], first["instances"], first["rows"]),
                         ("watch", 8, 2, 3))
        gathered = r"\n +8 +2 +GSimpleAction::notify::state and 2 more +on_state +watch \(app.c:13\)"
        self.assertRegex(self.result.stderr, gathered)
        self.assertNotIn("activate", self.result.stderr)
        self.assertRegex(self.run_command("report", "run", "--top", "0").stderr,
                         rf"(?s){gathered}.*\n +2 +2 +GSimpleAction::activate")

    def test_only_what_is_left_beyond_the_baseline_fails_across_a_rebuild(self) -> None:
        self.build()
        self.observe("census", ["./app", "5"], "--save", "old")
        self.build(padding=7)
        options = ["--baseline", "old", "--error-exitcode", "9"]
        for dialogs in ["5", "3"]:
            self.assertEqual(self.observe("census", ["./app", dialogs], *options)["beyond"], 0)
            self.assertRegex(self.result.stderr, r"\A.* 0 beyond the baseline\n\Z")

        document = self.observe("census", ["./app", "8", "more"], *options, "--save", "new", status=9)
        self.assertEqual((document["beyond"], self.beyond(document)),
                         (4, [("GMenu::items-changed", 16, 3), ("GMenu::notify", 26, 1)]))
        self.assertRegex(self.result.stderr, r"\n +8 +\+3 +1 +GMenu::items-changed")
        self.assertNotIn("GSimpleAction", self.result.stderr)

        again = self.run_command("report", "new", *options)
        self.assertEqual((again.returncode, again.stderr), (9, self.result.stderr))
        self.assertEqual(self.run_command("report", "old", "--baseline", "new", "--error-exitcode",
                                          "9").returncode, 0)
        self.assertEqual(self.run_command("report", "new", *options, "--signal",
                                          "activate").returncode, 0)

    def test_a_baseline_that_cannot_serve_is_refused_and_kept(self) -> None:
        self.observe("check", ["true"], "--save", "checked")
        self.observe("census", ["true"], "--save", "old")
        for words, message in [("--baseline absent", "cannot read absent"),
                               ("--baseline checked", "checked has no census"),
                               ("--baseline old --save old", "something else too"),
                               ("--error-exitcode 1", "needs --baseline")]:
            self.assert_refused(["census", *words.split()], message)
        self.observe("census", ["true"], "--baseline", "old")
