// A library with a mistake of its own, as a toolkit or as the bulk of a program.

#include "toolkit.h"

static void on_state(void) {}

GObject* toolkit_new_action(void) {
  GObject* action = G_OBJECT(g_simple_action_new("toolkit", NULL));
  g_signal_connect(action, "notify::stat", on_state, NULL);  // toolkits-typo
  g_signal_connect(action, "notify::enabled", on_state, NULL);
  return action;
}

void toolkit_notify(GObject* action) { g_object_notify(action, "enabled"); }

void toolkit_connect(GObject* action, const char* name, GCallback callback) {
  g_signal_connect(action, name, callback, NULL);
}

void toolkit_call(GSourceFunc function, gpointer data) {
  g_idle_add(function, data);
  g_main_context_iteration(NULL, TRUE);
}
