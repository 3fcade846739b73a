/* When destroy notifiers run: at once if idle; after the call and before emit returns if running.
 */
#include "case.h"

static gulong self, other;
static gpointer obj;
static int depth;

static void on_self(gpointer o, gpointer unused) {
  if (depth-- > 0)
    g_signal_emit_by_name(o, "go");
  else
    g_signal_handler_disconnect(o, self);
  say("leaving the handler, connected=%d", g_signal_handler_is_connected(o, self));
}

static void on_kill_other(gpointer o, gpointer unused) {
  g_signal_handler_disconnect(o, other);
  say("disconnect returned");
}

static void release_reenters(gpointer unused, GClosure* c) {
  say("notifier: connected=%d", g_signal_handler_is_connected(obj, self));
  g_signal_connect(obj, "go", CB(on_say), "connected by the notifier");
  g_signal_emit_by_name(obj, "go");
}

int main(void) {
  case_begin();
  void_signal("go", THING, G_SIGNAL_RUN_LAST, NULL);
  obj = make(THING);
  section("idle");
  self = watch(obj, "go", CB(on_say), "idle", 0);
  g_clear_signal_handler(&self, obj);
  show(self);
  (g_clear_signal_handler)(&self, obj);
  for (int d = 0; d < 2; d++) {
    say("-- own call, recursion depth %d", depth = d);
    self = watch(obj, "go", CB(on_self), "self", 0);
    g_signal_emit_by_name(obj, "go");
    say("emit returned");
  }
  section("a later handler");
  self = g_signal_connect(obj, "go", CB(on_kill_other), NULL);
  other = watch(obj, "go", CB(on_say), "later", 0);
  g_signal_emit_by_name(obj, "go");
  g_signal_handler_disconnect(obj, self);
  section("a notifier may call back in");
  self = g_signal_connect_data(obj, "go", CB(on_say), "never", release_reenters, 0);
  g_signal_handler_disconnect(obj, self);
  section("a failed connect does not release the data");
  show(watch(obj, "missing", CB(on_say), "failed", 0));
  return 0;
}
