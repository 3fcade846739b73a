/* Preloaded, makes one call fail: $FAULT is a function below and which of its calls, as "mprotect
 * 2". */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <glib-object.h>
#include <sys/mman.h>
#include <unistd.h>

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

void* mremap(void* address, size_t size, size_t new_size, int flags, ...) {
  static int calls;
  va_list rest;
  va_start(rest, flags);
  void* destination = va_arg(rest, void*);
  va_end(rest);
  if (!fails(__func__, &calls))
    return NEXT(mremap)(address, size, new_size, flags, destination);
  errno = ENOMEM;
  return MAP_FAILED;
}

ssize_t pread64(int file, void* buffer, size_t size, off64_t offset) {
  static int calls;
  if (!fails(__func__, &calls))
    return NEXT(pread64)(file, buffer, size, offset);
  errno = EIO;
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
