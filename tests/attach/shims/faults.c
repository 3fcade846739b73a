/* Preloaded, makes one call fail: $FAULT is a function below and which of its calls, as "mprotect
 * 2". */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <glib-object.h>
#include <sys/mman.h>

#define NEXT(function) ((__typeof__(function)*)dlsym(RTLD_NEXT, #function))

static gboolean fails(const char* function, int* calls) {
  g_autofree char* call = g_strdup_printf("%s %d", function, ++*calls);
  return g_strcmp0(call, g_getenv("FAULT")) == 0;
}

int mprotect(void* address, size_t size, int protection) {
  static int calls;
  if (!fails(__func__, &calls))
    return NEXT(mprotect)(address, size, protection);
  errno = ENOMEM;
  return -1;
}

void g_object_notify_by_pspec(GObject* object, GParamSpec* property) {
  static int calls;
  if (!fails(__func__, &calls))
    NEXT(g_object_notify_by_pspec)(object, property);
}

void g_object_run_dispose(GObject* object) {
  static int calls;
  if (!fails(__func__, &calls))
    NEXT(g_object_run_dispose)(object);
}

void g_closure_add_marshal_guards(GClosure* closure, gpointer pre_data, GClosureNotify pre,
                                  gpointer post_data, GClosureNotify post) {
  static int calls;
  if (!fails(__func__, &calls))
    NEXT(g_closure_add_marshal_guards)(closure, pre_data, pre, post_data, post);
}
