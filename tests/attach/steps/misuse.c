/* Misuses signals in ways that are harmless on any build of GLib, and prints what is logged. */
#include <string.h>

#include "steps.h"

static void print_message(G_GNUC_UNUSED const char* domain, GLogLevelFlags level,
                          const char* message, gpointer with_position) {
  printf("%s: %s\n", (level & G_LOG_LEVEL_CRITICAL) != 0 ? "critical" : "warning",
         with_position != NULL ? message : strstr(message, ": ") + 2);
}

static void print_messages(gboolean with_position) {
  g_log_set_always_fatal(0);
  g_log_set_default_handler(print_message, GINT_TO_POINTER(with_position));
}

void step_unknown_signal(void) {
  print_messages(TRUE);
  g_signal_remove_emission_hook(1000, 1);
}

/* Leaves the values alone, so that only the checks of g_signal_emitv() can mind their types. */
static void marshal(GClosure* closure, G_GNUC_UNUSED GValue* result, G_GNUC_UNUSED guint count,
                    G_GNUC_UNUSED const GValue* values, G_GNUC_UNUSED gpointer hint,
                    G_GNUC_UNUSED gpointer data) {
  printf("%s is called\n", (const char*)closure->data);
}

static gboolean ignore_result(G_GNUC_UNUSED GSignalInvocationHint* hint, G_GNUC_UNUSED GValue* sum,
                              G_GNUC_UNUSED const GValue* result, G_GNUC_UNUSED gpointer data) {
  return TRUE;
}

static guint new_signal(const char* name, GType result, GSignalAccumulator accumulator) {
  GClosure* closure = g_closure_new_simple(sizeof(GClosure), (gpointer)name);
  GType parameters[] = {G_TYPE_OBJECT, G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE};
  return g_signal_newv(name, G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, closure, accumulator, NULL, marshal,
                       result, G_N_ELEMENTS(parameters), parameters);
}

static void emit(guint signal, GQuark detail, GType text_type, GType result_type) {
  g_autoptr(GObject) bell = bell_new();
  GValue values[3] = {G_VALUE_INIT};
  GValue result = G_VALUE_INIT;
  g_value_init_from_instance(&values[0], bell);
  g_value_init(&values[1], G_OBJECT_TYPE(bell));
  g_value_init(&values[2], text_type);
  g_signal_emitv(values, signal, detail,
                 result_type != G_TYPE_NONE ? g_value_init(&result, result_type) : NULL);
  g_value_unset(&values[0]);
}

void step_mistyped_values(void) {
  print_messages(FALSE);
  const guint plain = new_signal("plain", G_TYPE_NONE, NULL);
  const guint asking = new_signal("asking", G_TYPE_INT, NULL);
  const guint summing = new_signal("summing", G_TYPE_INT, ignore_result);
  emit(plain, 0, G_TYPE_STRING, G_TYPE_NONE);
  emit(plain, 0, G_TYPE_STRING, G_TYPE_DOUBLE);
  emit(plain, 0, G_TYPE_INT, G_TYPE_NONE);
  emit(plain, 7, G_TYPE_INT, G_TYPE_NONE);
  emit(asking, 0, G_TYPE_STRING, G_TYPE_INT);
  emit(asking, 0, G_TYPE_STRING, G_TYPE_NONE);
  emit(asking, 0, G_TYPE_STRING, G_TYPE_DOUBLE);
  emit(summing, 0, G_TYPE_STRING, G_TYPE_DOUBLE);
}
