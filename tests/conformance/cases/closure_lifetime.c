/* Closure references and invalidation, and g_signal_connect_object. */
#include "case.h"

static GClosure* target;

static void on_invalid(gpointer label, GClosure* c) { say("invalidated %s", (char*)label); }
static void on_invalidate(gpointer o, gpointer unused) {
  g_closure_invalidate(target);
  say("invalidate returned");
}
static void on_peer(gpointer o, gpointer peer) { say("peer refs=%u", refs(peer)); }

static GClosure* closure(const char* label, GCallback callback) {
  GClosure* c = g_cclosure_new(callback, (gpointer)label, on_gone);
  g_closure_add_invalidate_notifier(c, (gpointer)label, on_invalid);
  return c;
}

int main(void) {
  case_begin();
  gpointer o = make(THING), p = make(THING);
  guint id = void_signal("go", THING, G_SIGNAL_RUN_LAST, NULL);
  section("connecting sinks; disconnecting only drops a reference");
  GClosure* c = closure("kept", CB(on_say));
  show(g_signal_connect_closure(o, "missing", c, FALSE));
  show(c->floating);
  gulong h = g_signal_connect_closure_by_id(o, id, 0, c, FALSE);
  say("floating=%d refs=%d", (int)c->floating, (int)c->ref_count);
  g_closure_ref(c);
  g_signal_handler_disconnect(o, h);
  say("invalid=%d refs=%d", (int)c->is_invalid, (int)c->ref_count);

  section("invalidation disconnects every use");
  gulong h1 = g_signal_connect_closure(o, "go", c, FALSE),
         h2 = g_signal_connect_closure(o, "go", c, TRUE);
  gulong h3 = g_signal_connect_closure(p, "go", c, FALSE);
  g_signal_emit(o, id, 0);
  g_closure_invalidate(c);
  say("connected: %d %d %d refs=%d", g_signal_handler_is_connected(o, h1),
      g_signal_handler_is_connected(o, h2), g_signal_handler_is_connected(p, h3),
      (int)c->ref_count);
  g_closure_unref(c);

  section("invalidating a later handler in mid-emission");
  h = g_signal_connect(o, "go", CB(on_invalidate), NULL);
  g_signal_connect_closure(o, "go", target = closure("later", CB(on_say)), FALSE);
  g_signal_emit(o, id, 0);
  g_signal_handler_disconnect(o, h);

  section("invalidating the running handler");
  g_signal_connect_closure(o, "go", target = closure("self", CB(on_invalidate)), FALSE);
  g_signal_emit(o, id, 0);

  section("connect_object");
  h = g_signal_connect_object(o, "go", CB(on_peer), p, 0);
  show(refs(p));
  g_signal_emit(o, id, 0);
  g_object_unref(p);
  show(g_signal_handler_is_connected(o, h));
  g_signal_emit(o, id, 0);
  p = make(THING);
  g_signal_connect_object(o, "go", CB(on_peer), p, 0);
  g_object_unref(o); /* the instance may also go first */
  g_object_unref(p);
  return 0;
}
