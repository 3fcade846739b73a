/* The object and the handlers that the steps share. */
#include "steps.h"

typedef GObject Bell;
typedef GObjectClass BellClass;
G_DEFINE_TYPE(Bell, bell, G_TYPE_OBJECT)

static void bell_init(G_GNUC_UNUSED Bell* bell) {}

static void bell_class_init(BellClass* class) {
  const GType type = G_TYPE_FROM_CLASS(class);
  g_signal_new("ring", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("ring-once", type, G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

GObject* bell_new(void) { return g_object_new(bell_get_type(), NULL); }

static void witness(const char* label) { printf("%s: %s\n", label, engine()); }

gulong connect_witness(gpointer instance, const char* signal, const char* label) {
  return g_signal_connect_swapped(instance, signal, G_CALLBACK(witness), (gpointer)label);
}

static void count(int* calls) { g_atomic_int_inc(calls); }

gulong connect_counter(gpointer instance, const char* signal, int* calls) {
  return g_signal_connect_swapped(instance, signal, G_CALLBACK(count), calls);
}

void notify(GObject* object) {
  g_autoptr(GParamSpec) property =
      g_param_spec_ref_sink(g_param_spec_pointer("size", NULL, NULL, G_PARAM_READABLE));
  g_object_notify_by_pspec(object, property);
}
