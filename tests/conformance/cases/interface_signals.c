/* Signals owned by an interface. */
#include "case.h"

static void impl_one(gpointer o) { say("implementation one %s", stage(o)); }
static void impl_two(gpointer o) { say("implementation two"); }
static void init_one(gpointer iface, gpointer unused) { ((FaceInterface*)iface)->slot = impl_one; }
static void init_two(gpointer iface, gpointer unused) { ((FaceInterface*)iface)->slot = impl_two; }
static void override(gpointer o) {
  say("override");
  g_signal_chain_from_overridden_handler(o);
}

int main(void) {
  case_begin();
  GType face = new_interface("Face");
  GType one = subtype(THING, "One"), two = subtype(one, "Two"), empty = subtype(THING, "Empty"),
        heir = subtype(one, "Heir");
  implement(one, face, init_one);
  implement(two, face, init_two);
  implement(empty, face, NULL);
  guint id = g_signal_new("poked", face, G_SIGNAL_RUN_LAST, G_STRUCT_OFFSET(FaceInterface, slot),
                          NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_add_emission_hook(id, 0, on_hook, "h", NULL);
  g_signal_override_class_handler("poked", heir, CB(override));
  GType types[] = {one, two, empty, heir, THING};
  for (gsize i = 0; i < G_N_ELEMENTS(types); i++) {
    gpointer o = make(types[i]);
    section(g_type_name(types[i]));
    watch(o, "poked", CB(on_say), "handler", 0);
    g_signal_emit(o, id, 0);
    g_object_unref(o);
  }
  guint n;
  g_free(g_signal_list_ids(one, &n));
  say("the class lists %u", n);
  g_free(g_signal_list_ids(face, &n));
  say("the interface lists %u", n);
  return 0;
}
