/* GSignalGroup, g_object_connect and g_object_disconnect on a signal registered by the program. */
#include "case.h"

static void on_bind(gpointer group, gpointer target, gpointer unused) { say("bind"); }
static void on_swapped(gpointer label, gpointer o) { say("%s", (char*)label); }

int main(void) {
  case_begin();
  guint id = void_signal("go", THING, G_SIGNAL_RUN_LAST, CB(on_class));
  gpointer a = make(THING), b = make(THING);
  section("g_object_connect");
  g_object_connect(a, "signal-after::go", on_say, "after", "signal::go", on_say, "normal",
                   "swapped-signal::go", on_swapped, "swapped", NULL);
  g_signal_emit(a, id, 0);
  section("g_object_disconnect");
  g_object_disconnect(a, "any-signal::go", on_say, "normal", "any-signal", on_swapped, "swapped",
                      NULL);
  g_object_disconnect(a, "any-signal::go", on_say, "normal", NULL);
  g_object_disconnect(a, "any-signal::missing", on_say, "normal", NULL);
  g_signal_emit(a, id, 0);

  section("group");
  GSignalGroup* group = g_signal_group_new(THING);
  g_signal_connect(group, "bind", CB(on_bind), NULL);
  g_signal_connect(group, "unbind", CB(on_say), "unbind");
  g_signal_group_connect_data(group, "go", CB(on_say), "group handler", on_gone, 0);
  g_signal_group_set_target(group, a);
  g_signal_connect(a, "go", CB(on_say), "connected after the group");
  g_signal_emit(a, id, 0);
  section("blocked, then moved");
  g_signal_group_block(group);
  g_signal_group_set_target(group, b);
  g_signal_emit(b, id, 0);
  show(g_signal_has_handler_pending(b, id, 0, TRUE));
  g_signal_group_unblock(group);
  g_signal_emit(b, id, 0);
  section("the target dies");
  g_object_unref(b);
  section("the group dies");
  g_object_unref(group);
  return 0;
}
