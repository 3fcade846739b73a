/* Block counts and handler ids. */
#include "case.h"

int main(void) {
  case_begin();
  gpointer a = make(THING), b = make(THING);
  guint id = void_signal("go", THING, G_SIGNAL_RUN_LAST, NULL);
  gulong h = g_signal_connect(a, "go", CB(on_say), "handler"),
         other = g_signal_connect(b, "go", CB(on_say), "other");
  section("ids grow across instances and are not reused");
  show(other > h);
  g_signal_handler_disconnect(b, other);
  show(g_signal_connect(b, "go", CB(on_say), "other") > other);
  show(g_signal_handler_is_connected(b, h));
  show(g_signal_handler_is_connected(a, 0));
  section("an id is valid only with its own instance");
  g_signal_handler_block(b, h);
  g_signal_handler_unblock(b, h);
  g_signal_handler_disconnect(b, h);
  section("65535 blocks");
  for (int i = 0; i < 65535; i++)
    g_signal_handler_block(a, h);
  for (int i = 0; i < 65534; i++)
    g_signal_handler_unblock(a, h);
  g_signal_emit(a, id, 0);
  show(g_signal_handler_is_connected(a, h));
  g_signal_handler_unblock(a, h);
  g_signal_emit(a, id, 0);
  section("an extra unblock earns no credit");
  g_signal_handler_unblock(a, h);
  g_signal_handler_block(a, h);
  g_signal_emit(a, id, 0);
  g_signal_handler_disconnect(a, h);
  g_signal_handler_disconnect(a, h);
  return 0;
}
