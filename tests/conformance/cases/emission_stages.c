/* Stage order and the invocation hint in each stage. */
#include "case.h"

static guint inner;

static void on_nest(gpointer o, gpointer other) {
  GSignalInvocationHint* mine = g_signal_get_invocation_hint(o);
  g_signal_emit(o, inner, g_quark_from_string("deep"));
  show(g_signal_get_invocation_hint(o) == mine);
  say("another instance: %s", stage(other));
}

static void on_inner(gpointer o, gpointer unused) {
  GSignalInvocationHint* h = g_signal_get_invocation_hint(o);
  say("innermost is %s::%s", g_signal_name(h->signal_id), g_quark_to_string(h->detail));
}

int main(void) {
  case_begin();
  gpointer o = make(THING);
  for (int flags = 0; flags < 8; flags++) {
    char name[16];
    g_snprintf(name, sizeof name, "stages%d", flags);
    guint id = void_signal(name, THING, flags, CB(on_class));
    say("-- run flags %d, class handler alone", flags);
    g_signal_emit(o, id, 0);
    g_signal_connect_after(o, name, CB(on_stage), "after 1");
    g_signal_connect(o, name, CB(on_stage), "normal 1");
    g_signal_connect_after(o, name, CB(on_stage), "after 2");
    g_signal_connect(o, name, CB(on_stage), "normal 2");
    g_signal_add_emission_hook(id, 0, on_hook, "h", NULL);
    say("-- run flags %d, everything", flags);
    g_signal_emit(o, id, 0);
  }
  section("lone handlers");
  void_signal("lone", THING, G_SIGNAL_RUN_LAST, NULL);
  gulong h = g_signal_connect(o, "lone", CB(on_stage), "normal");
  g_signal_emit_by_name(o, "lone");
  g_signal_handler_disconnect(o, h);
  g_signal_connect_after(o, "lone", CB(on_stage), "after");
  g_signal_emit_by_name(o, "lone");
  section("nesting");
  inner = void_signal("inner", THING, G_SIGNAL_DETAILED, NULL);
  void_signal("outer", THING, 0, NULL);
  g_signal_connect(o, "inner", CB(on_inner), NULL);
  g_signal_connect(o, "outer", CB(on_nest), make(THING));
  g_signal_emit_by_name(o, "outer");
  say("outside: %s", stage(o));
  return 0;
}
