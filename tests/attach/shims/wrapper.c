/* Preloaded, wraps a signal function in the way that tracers and theming tweaks do. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <glib-object.h>
#include <stdio.h>

gulong g_signal_connect_data(gpointer instance, const char* signal, GCallback callback,
                             gpointer data, GClosureNotify destroy, GConnectFlags flags) {
  __typeof__(g_signal_connect_data)* next = dlsym(RTLD_NEXT, __func__);
  fprintf(stderr, "wrapped %s\n", signal);
  return next(instance, signal, callback, data, destroy, flags);
}
