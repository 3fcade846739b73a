/* find, block, unblock and disconnect by match: masks, counts and order. */
#include "case.h"

static gpointer obj;
static gulong doomed;

static void on_twin(gpointer o, gpointer label) { say("twin %s", (char*)label); }
static void release_kills(gpointer label, GClosure* c) {
  say("released %s", (char*)label);
  g_signal_handler_disconnect(obj, doomed);
}

#define FIND(mask, id, detail, func, data) \
  g_signal_handler_find(obj, mask, id, detail, NULL, func, data)

int main(void) {
  case_begin();
  guint one = void_signal("one", THING, G_SIGNAL_DETAILED, NULL),
        two = void_signal("two", THING, 0, NULL);
  GQuark x = g_quark_from_string("x");
  obj = make(THING);
  gulong two_n = watch(obj, "two", CB(on_say), "two normal", 0);
  gulong one_a = watch(obj, "one", CB(on_say), "one after", G_CONNECT_AFTER);
  gulong one_x = watch(obj, "one::x", CB(on_say), "one normal x", 0);
  gulong one_n = watch(obj, "one", CB(on_say), "one normal", 0);
  section("find: lowest signal id, then calling order");
  show(FIND(G_SIGNAL_MATCH_FUNC, 0, 0, on_say, NULL) == one_x);
  show(FIND(G_SIGNAL_MATCH_ID, two, 0, NULL, NULL) == two_n);
  show(FIND(G_SIGNAL_MATCH_DETAIL, 0, 0, NULL, NULL) == one_n);
  show(FIND(G_SIGNAL_MATCH_DETAIL, 0, x, NULL, NULL) == one_x);
  show(FIND(0, one, 0, NULL, NULL));
  show(FIND(G_SIGNAL_MATCH_ID, 99999, 0, NULL, NULL));
  g_signal_handler_block(obj, one_x);
  g_signal_handler_block(obj, one_n);
  show(FIND(G_SIGNAL_MATCH_UNBLOCKED, 0, 0, NULL, NULL) == one_a);
  section("unblock counts and reports handlers that were not blocked");
  show(g_signal_handlers_unblock_by_func(obj, on_twin, NULL));
  show(g_signal_handlers_unblock_matched(obj, G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_FUNC, one, 0, NULL,
                                         on_say, NULL));
  section("weak masks (an id alone works from 2.78)");
  show(g_signal_handlers_block_matched(obj, G_SIGNAL_MATCH_DETAIL, 0, x, NULL, NULL, NULL));
  show(g_signal_handlers_block_matched(obj, G_SIGNAL_MATCH_UNBLOCKED, 0, 0, NULL, NULL, NULL));
  show(g_signal_handlers_block_matched(obj, G_SIGNAL_MATCH_ID, one, 0, NULL, NULL, NULL));
  show(g_signal_handlers_unblock_matched(obj, G_SIGNAL_MATCH_ID, one, 0, NULL, NULL, NULL));
  section("disconnect goes in the reverse of find order");
  show(g_signal_handlers_disconnect_matched(obj, G_SIGNAL_MATCH_FUNC, 0, 0, NULL, on_say, NULL));
  section("a match that a notifier removed first is still counted");
  doomed = watch(obj, "one", CB(on_twin), "doomed", 0);
  watch(obj, "one", CB(on_twin), "middle", 0);
  g_signal_connect_data(obj, "one", CB(on_twin), "killer", release_kills, 0);
  show(g_signal_handlers_disconnect_matched(obj, G_SIGNAL_MATCH_FUNC, 0, 0, NULL, on_twin, NULL));
  return 0;
}
