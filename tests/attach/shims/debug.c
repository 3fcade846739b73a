/* Preloaded, makes a release build of GLib look like one with debug checks: the experiment with a
 * mistyped value, which is the only caller of this function, draws a critical. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <glib-object.h>

void g_value_set_pointer(GValue* value, gpointer pointer) {
  __typeof__(g_value_set_pointer)* next = dlsym(RTLD_NEXT, __func__);
  next(value, pointer);
  g_log("GLib-GObject", G_LOG_LEVEL_CRITICAL, "a value is of type 'gpointer'");
}
