// Uses the library in toolkit.c, rightly or, with an argument, in the wrong way that it names.

#include "toolkit.h"

static void on_enabled(void) { g_usleep(1000); }

static void on_activate(void) {}

static gboolean misspell(gpointer action) {
  g_signal_connect(action, "notify::enabeld", on_enabled, NULL);
  g_signal_connect(action, "notify::enabeld", on_enabled, action);
  return G_SOURCE_REMOVE;
}

static gpointer notify_from_worker(gpointer action) {
  toolkit_notify(action);
  return NULL;
}

int main(int argc, char** argv) {
  GObject* action = toolkit_new_action();  // toolkit-used
  toolkit_new_action();
  g_signal_connect(action, "notify::enabled", on_enabled, NULL);
  for (int i = 0; i < 3; i++) {
    g_signal_connect(action, "activate", on_activate, GINT_TO_POINTER(i));
  }
  toolkit_notify(action);
  g_action_activate(G_ACTION(action), NULL);

  const char* mistake = argc > 1 ? argv[1] : "";
  if (g_str_equal(mistake, "called-back"))
    toolkit_call(misspell, action);
  if (g_str_equal(mistake, "through"))
    toolkit_connect(action, "notify::enabeld", on_enabled);
  if (g_str_equal(mistake, "thread"))
    g_thread_join(g_thread_new("worker", notify_from_worker, toolkit_new_action()));
  return 0;
}
