/* Which uses of a deprecated signal are reported under G_ENABLE_DIAGNOSTIC=1. */
#include "case.h"

int main(void) {
  g_setenv("G_ENABLE_DIAGNOSTIC", "1", TRUE);
  case_begin();
  GType child = subtype(THING, "Child");
  gpointer o = make(child);
  guint id = void_signal("old_one", THING, G_SIGNAL_RUN_LAST | G_SIGNAL_DEPRECATED, NULL);
  section("connect, twice");
  g_signal_connect(o, "old-one", CB(on_say), "a");
  g_signal_connect(o, "old_one", CB(on_say), "b");
  section("connect_closure, by id, connect_object");
  g_signal_connect_closure(o, "old-one", g_cclosure_new(CB(on_say), "c", NULL), FALSE);
  g_signal_connect_closure_by_id(o, id, 0, g_cclosure_new(CB(on_say), "d", NULL), FALSE);
  g_signal_connect_object(o, "old-one", CB(on_class), o, 0);
  section("connect_object with a NULL object");
  g_signal_connect_object(o, "old-one", CB(on_class), NULL, 0);
  section("hook");
  g_signal_add_emission_hook(id, 0, on_hook, "h", NULL);
  section("override");
  g_signal_override_class_handler("old-one", child, CB(on_class));
  section("emit");
  g_signal_emit(o, id, 0);
  section("the variable is read only once");
  g_setenv("G_ENABLE_DIAGNOSTIC", "0", TRUE);
  g_signal_connect(o, "old-one", CB(on_say), "e");
  return 0;
}
