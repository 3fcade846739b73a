/* Return values: none, last one wins, cleanup ignored, ownership, emit against emitv. */
#include "case.h"

static int class_100(gpointer o) {
  say("class returns 100");
  return 100;
}
static char* on_string(gpointer o, gpointer s) { return g_strdup(s); }
static gpointer on_object(gpointer o, gpointer item) { return g_object_ref(item); }

static void both(gpointer o, guint id, const char* title) {
  int result = 55;
  GValue v = G_VALUE_INIT;
  section(title);
  g_signal_emit(o, id, 0, &result);
  say("emit gives %d", result);
  g_value_set_int(g_value_init(&v, G_TYPE_INT), 55);
  emit_vector(o, id, 0, &v);
  say("emitv gives %d", g_value_get_int(&v));
}

int main(void) {
  case_begin();
  gpointer o = make(THING);
  guint id = int_signal("plain", THING, G_SIGNAL_RUN_LAST, NULL, NULL);
  both(o, id, "no handler");
  gulong h = g_signal_connect_after(o, "plain", CB(on_int), NUM(1));
  g_signal_handler_block(o, h);
  both(o, id, "a blocked handler");
  g_signal_handler_unblock(o, h);
  g_signal_connect(o, "plain", CB(on_int), NUM(2));
  both(o, id, "the last to run wins");

  id = int_signal("cleanup", THING, G_SIGNAL_RUN_CLEANUP, CB(class_100), NULL);
  both(o, id, "the cleanup result is dropped");
  g_signal_connect(o, "cleanup", CB(on_int), NUM(3));
  both(o, id, "cleanup after a handler");

  id = g_signal_new("slot", THING, G_SIGNAL_RUN_LAST, G_STRUCT_OFFSET(ThingClass, int_slot), NULL,
                    NULL, NULL, G_TYPE_INT, 0);
  both(o, id, "an empty class slot");
  g_signal_connect(o, "slot", CB(on_int), NUM(4));
  both(o, id, "an empty class slot does not erase the result");

  id = int_signal("sum", THING, G_SIGNAL_RUN_LAST, NULL, accumulate_sum);
  g_signal_connect(o, "sum", CB(on_int), NUM(5));
  both(o, id, "emitv accumulates onto the caller's value");

  section("ownership");
  char* text = "stale";
  id = g_signal_new("text", THING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_STRING, 0);
  g_signal_emit(o, id, 0, &text);
  show(text == NULL);
  g_signal_connect(o, "text", CB(on_string), "one");
  g_signal_connect(o, "text", CB(on_string), "two");
  g_signal_emit(o, id, 0, &text);
  say("text = %s", text);
  g_free(text);
  gpointer a = make(THING), b = make(THING), got = NULL;
  id = g_signal_new("item", THING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, THING, 0);
  g_signal_connect(o, "item", CB(on_object), a);
  g_signal_connect(o, "item", CB(on_object), b);
  g_signal_emit(o, id, 0, &got);
  say("got b=%d, refs a=%u b=%u", got == b, refs(a), refs(b));

  section("a NULL return location is reported after the handlers ran");
  g_signal_emit_by_name(o, "plain", NULL);
  return 0;
}
