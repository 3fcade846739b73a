/* Stopping from every stage, and which emission a stop reaches. */
#include "case.h"

static guint id;
static int step, stop_at, depth;

static void on_step(gpointer o, gpointer label) {
  say("%s %s", label ? (char*)label : "class", stage(o));
  if (step++ == stop_at) {
    g_signal_stop_emission(o, id, 0);
    g_signal_stop_emission_by_name(o, "walk"); /* a second stop is silent */
    say("stopped");
  }
}

static gboolean hook_step(GSignalInvocationHint* hint, guint n, const GValue* v, gpointer unused) {
  on_step(g_value_get_object(v), "hook");
  return TRUE;
}

static void on_recurse(gpointer o, gpointer unused) {
  if (depth++ == 0)
    g_signal_emit_by_name(o, "again");
  else
    g_signal_stop_emission_by_name(o, "again");
}

static void on_emit(gpointer o, gpointer name) { g_signal_emit_by_name(o, name); }
static void on_stop(gpointer o, gpointer name) { g_signal_stop_emission_by_name(o, name); }

int main(void) {
  case_begin();
  gpointer o = make(THING);
  id = void_signal("walk", THING, G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP,
                   CB(on_step));
  g_signal_add_emission_hook(id, 0, hook_step, NULL, NULL);
  g_signal_connect(o, "walk", CB(on_step), "normal");
  g_signal_connect_after(o, "walk", CB(on_step), "after");
  for (stop_at = 0; stop_at < 6; stop_at++) {
    say("-- stop at step %d", stop_at);
    step = 0;
    g_signal_emit(o, id, 0);
  }
  section("only the innermost of two recursive emissions stops");
  void_signal("again", THING, 0, NULL);
  g_signal_connect(o, "again", CB(on_recurse), NULL);
  g_signal_connect(o, "again", CB(on_say), "second handler");
  g_signal_emit_by_name(o, "again");

  section("an outer emission is stopped from inside another signal");
  void_signal("outer", THING, G_SIGNAL_DETAILED, NULL);
  void_signal("inner", THING, 0, NULL);
  g_signal_connect(o, "outer", CB(on_emit), "inner");
  g_signal_connect(o, "outer", CB(on_say), "rest of outer");
  g_signal_connect(o, "inner", CB(on_stop), "outer");
  g_signal_connect(o, "inner", CB(on_say), "rest of inner");
  g_signal_emit_by_name(o, "outer");
  section("detail 0 is no wildcard for a stop");
  g_signal_emit_by_name(o, "outer::x");
  return 0;
}
