/* Which marshaller a closure is given, and when the va marshaller is the one called. */
#include "case.h"

static void by_values(GClosure* c, GValue* r, guint n, const GValue* v, gpointer hint,
                      gpointer data) {
  say("GValue marshaller, slot function given=%d", data != NULL);
}

static void by_va(GClosure* c, GValue* r, gpointer o, va_list args, gpointer data, int n,
                  GType* types) {
  say("va marshaller, slot function given=%d n=%d", data != NULL, n);
}

static guint custom(const char* name, GType type, GSignalFlags flags, guint offset) {
  guint id = g_signal_new(name, type, flags, offset, NULL, NULL, by_values, G_TYPE_NONE, 0);
  g_signal_set_va_marshaller(id, type, by_va);
  return id;
}

static void run(gpointer o, guint id, const char* title) {
  section(title);
  g_signal_emit(o, id, 0);
}
static gulong add(gpointer o, guint id) {
  return g_signal_connect(o, g_signal_name(id), CB(on_say), "");
}

static void given(gpointer o, const char* name, GType type, GClosureMarshal expected) {
  GClosure* c = g_cclosure_new(CB(on_say), NULL, NULL);
  g_signal_new(name, THING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, type);
  g_signal_connect_closure(o, name, c, FALSE);
  say("%s: expected marshaller=%d", name, c->marshal == expected);
}

int main(void) {
  const guint slot = G_STRUCT_OFFSET(ThingClass, slot);
  case_begin();
  GType face = new_interface("Face"), child = subtype(THING, "Child");
  implement(child, face, NULL);
  gpointer o = make(child);
  given(o, "int", G_TYPE_INT, g_cclosure_marshal_VOID__INT);
  given(o, "static-string", G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE,
        g_cclosure_marshal_VOID__STRING);
  given(o, "strv", G_TYPE_STRV, g_cclosure_marshal_VOID__BOXED);
  given(o, "face", face, g_cclosure_marshal_VOID__OBJECT);
  given(o, "gtype", G_TYPE_GTYPE, g_cclosure_marshal_VOID__POINTER);
  given(o, "int64", G_TYPE_INT64, g_cclosure_marshal_generic);

  guint id = custom("plain", THING, G_SIGNAL_RUN_LAST, slot);
  gulong first = add(o, id);
  run(o, id, "one handler, empty slot");
  section("emitv");
  emit_vector(o, id, 0, NULL);
  gulong second = add(o, id);
  run(o, id, "two handlers");
  g_signal_handler_block(o, second);
  run(o, id, "one of them blocked");
  gulong hook = g_signal_add_emission_hook(id, 0, on_hook, "h", NULL);
  run(o, id, "with a hook");
  g_signal_remove_emission_hook(id, hook);
  run(o, id, "hook removed");
  ((ThingClass*)G_OBJECT_GET_CLASS(o))->slot = on_class;
  run(o, id, "one handler and a slot function");
  g_signal_handler_block(o, first);
  run(o, id, "slot function alone");
  run(o, custom("cleanup", THING, G_SIGNAL_RUN_CLEANUP, slot), "cleanup slot alone");
  g_signal_override_class_handler("plain", subtype(THING, "Sibling"), CB(on_class));
  run(o, id, "after an override on some other type");
  add(o, id = custom("collect", THING, G_SIGNAL_RUN_LAST | G_SIGNAL_MUST_COLLECT, 0));
  run(o, id, "MUST_COLLECT");
  add(o, id = custom("once", THING, G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE, 0));
  run(o, id, "NO_RECURSE");
  add(o, id = custom("on-face", face, G_SIGNAL_RUN_LAST, 0));
  run(o, id, "interface signal");
  add(o, id = g_signal_new("late", THING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, by_values, G_TYPE_NONE,
                           0));
  g_signal_set_va_marshaller(id, THING, by_va);
  run(o, id, "connected before the va marshaller was set");
  return 0;
}
