/* Prints whose engine emitted a notification. It includes no header of libgsignal and calls no
 * signal function, so a linker that drops unused libraries has every reason to drop that one. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <execinfo.h>
#include <glib-object.h>
#include <string.h>

static void print_engine(GObject* object G_GNUC_UNUSED, GParamSpec* property G_GNUC_UNUSED) {
  void* frames[32];
  const char* engine = "stock";
  for (int i = backtrace(frames, G_N_ELEMENTS(frames)) - 1; i >= 0; i--) {
    Dl_info library;
    if (dladdr(frames[i], &library) && strstr(library.dli_fname, "/libgsignal.so"))
      engine = library.dli_fname;
  }
  g_print("%s\n", engine);
}

int main(void) {
  g_autoptr(GObject) object = g_object_new(G_TYPE_BINDING_GROUP, NULL);
  G_OBJECT_GET_CLASS(object)->notify = print_engine;
  g_object_notify(object, "source");
  return 0;
}
