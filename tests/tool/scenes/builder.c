// Connections that GtkBuilder and a GSignalGroup make for the program. `builder UI_FILE` misspells
// the detail of each, unless a second argument follows.

#include <gtk/gtk.h>

G_MODULE_EXPORT void on_file_label(void) {}
G_MODULE_EXPORT void on_string_label(void) {}
static void on_enabled(void) {}

static const char* const kFaulty =
    "<interface><object class='GtkLabel'>"
    "<property name='name'>status</property>"
    "<signal name=\"notify::use_markup\" handler=\"on_string_label\"/>"  // signal-in-string
    "</object></interface>";

static void watch_through_group(gboolean faulty) {
  GSignalGroup* group = g_signal_group_new(G_TYPE_SIMPLE_ACTION);
  const char* name = faulty ? "notify::enabeld" : "notify::enabled";
  g_signal_group_connect_swapped(group, name, on_enabled, NULL);  // grouped
  GSimpleAction* action = g_simple_action_new("quit", NULL);
  g_signal_group_set_target(group, action);
  g_signal_connect_closure(action, name, g_cclosure_new(on_enabled, group, NULL), 0);  // ungrouped
}

int main(int argc, char** argv) {
  gtk_init();
  if (argc == 2) {
    gtk_builder_new_from_file(argv[1]);
    gtk_builder_new_from_string(kFaulty, -1);
  }
  watch_through_group(argc == 2);
  return 0;
}
