/* References that an emission takes on the instance, seen by count and by toggle reference. */
#include "case.h"

static void on_refs(gpointer o, gpointer unused) { say("handler sees %u references", refs(o)); }
static void toggled(gpointer unused, GObject* o, gboolean last) { say("toggle: last=%d", last); }

int main(void) {
  case_begin();
  guint id = void_signal("go", THING, G_SIGNAL_RUN_LAST, NULL);
  guint collect = void_signal("collect", THING, G_SIGNAL_RUN_LAST | G_SIGNAL_MUST_COLLECT, NULL);
  gpointer o = make(THING);
  g_object_add_toggle_ref(o, toggled, NULL);
  g_object_unref(o);
  section("nothing to call: no reference");
  g_signal_emit(o, id, 0);
  g_object_notify(o, "value");
  section("nothing to call, MUST_COLLECT");
  g_signal_emit(o, collect, 0);
  section("connecting takes none");
  gulong h = g_signal_connect(o, "go", CB(on_refs), NULL);
  section("a blocked handler");
  g_signal_handler_block(o, h);
  g_signal_emit(o, id, 0);
  g_signal_handler_unblock(o, h);
  section("one handler");
  g_signal_emit(o, id, 0);
  section("two handlers");
  g_signal_connect(o, "go", CB(on_refs), NULL);
  g_signal_emit(o, id, 0);
  section("emitv adds none, and takes a plain pointer value");
  GValue v = G_VALUE_INIT;
  g_value_set_pointer(g_value_init(&v, G_TYPE_POINTER), o);
  g_signal_emitv(&v, id, 0, NULL);
  section("a floating instance stays floating");
  gpointer f = make(G_TYPE_INITIALLY_UNOWNED);
  void_signal("float", G_TYPE_INITIALLY_UNOWNED, G_SIGNAL_RUN_LAST, NULL);
  g_signal_connect(f, "float", CB(on_refs), NULL);
  g_signal_emit_by_name(f, "float");
  show(g_object_is_floating(f));
  return 0;
}
