/* Emission hooks: order, details, arguments, removal. */
#include "case.h"

static guint id;

static gboolean hook_once(GSignalInvocationHint* h, guint n, const GValue* v, gpointer label) {
  say("hook %s: n=%u instance value type=%s arg=%d", (char*)label, n, G_VALUE_TYPE_NAME(v),
      g_value_get_int(v + 1));
  return FALSE;
}

static void on_arg(gpointer o, int n, gpointer label) { say("%s %d", (char*)label, n); }

static gboolean hook_connects(GSignalInvocationHint* h, guint n, const GValue* v, gpointer unused) {
  g_signal_connect(g_value_get_object(v), "ping", CB(on_arg), "connected by a hook");
  return FALSE;
}

int main(void) {
  case_begin();
  gpointer o = make(subtype(THING, "Child"));
  GQuark x = g_quark_from_string("x");
  id = g_signal_new("ping", THING, G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED, 0, NULL, NULL, NULL,
                    G_TYPE_NONE, 1, G_TYPE_INT);
  gulong a = g_signal_add_emission_hook(id, 0, on_hook, "any", on_hook_gone);
  gulong b = g_signal_add_emission_hook(id, x, on_hook, "x", on_hook_gone);
  show(b > a);
  section("no handler, no detail");
  g_signal_emit(o, id, 0, 1);
  section("detail x; the last hook asks to go");
  g_signal_add_emission_hook(id, 0, hook_once, "once", on_hook_gone);
  g_signal_connect(o, "ping", CB(on_arg), "handler");
  g_signal_emit(o, id, x, 2);
  g_signal_emit(o, id, x, 3);
  section("removal");
  g_signal_remove_emission_hook(id, a);
  g_signal_remove_emission_hook(id, b);
  g_signal_remove_emission_hook(id, b);
  g_signal_emit(o, id, 0, 4);
  section("a handler connected by a hook waits for the next emission");
  g_signal_add_emission_hook(id, 0, hook_connects, NULL, NULL);
  g_signal_emit(o, id, 0, 5);
  g_signal_emit(o, id, 0, 6);
  section("refused hooks are not released");
  show(
      g_signal_add_emission_hook(g_signal_lookup("notify", THING), 0, on_hook, "no", on_hook_gone));
  show(g_signal_add_emission_hook(void_signal("bare", THING, 0, NULL), x, on_hook, "no",
                                  on_hook_gone));
  return 0;
}
