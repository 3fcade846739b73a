/* g_signal_has_handler_pending compares details exactly and counts only overriding class closures.
 */
#include "case.h"

static guint id;

static void report(const char* title, gpointer o) {
  GQuark x = g_quark_from_string("x");
  say("%s: none=%d x=%d; counting blocked: none=%d x=%d", title,
      g_signal_has_handler_pending(o, id, 0, FALSE), g_signal_has_handler_pending(o, id, x, FALSE),
      g_signal_has_handler_pending(o, id, 0, TRUE), g_signal_has_handler_pending(o, id, x, TRUE));
}

static void on_leave(gpointer o, gpointer unused) {
  g_signal_handlers_disconnect_by_func(o, on_leave, NULL);
  report("running but disconnected", o);
}

int main(void) {
  case_begin();
  GType child = subtype(THING, "Child");
  gpointer o = make(THING);
  id = void_signal("go", THING, G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED, CB(on_class));
  report("default class handler", o);
  gulong h = g_signal_add_emission_hook(id, 0, on_hook, "h", NULL);
  report("hook", o);
  g_signal_remove_emission_hook(id, h);
  h = g_signal_connect(o, "go", CB(on_say), "");
  report("handler without detail", o);
  g_signal_handler_block(o, h);
  report("blocked", o);
  g_signal_handler_disconnect(o, h);
  h = g_signal_connect_after(o, "go::x", CB(on_say), "");
  report("handler for x", o);
  g_signal_handler_disconnect(o, h);
  g_signal_connect(o, "go", CB(on_leave), NULL);
  g_signal_emit(o, id, 0);
  g_signal_override_class_handler("go", child, CB(on_class));
  report("override, on the parent type", o);
  report("override, on a descendant", make(subtype(child, "Grandchild")));
  report("unrelated instance", make(G_TYPE_OBJECT));
  id = void_signal("bare", THING, 0, NULL);
  report("not detailed", o);
  return 0;
}
