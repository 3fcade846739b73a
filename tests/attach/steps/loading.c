/* Loads and unloads the library in $LIBRARY, and puts state into libgobject beforehand. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>

#include "steps.h"

static void* library;
static GObject* held;

void step_load(void) {
  library = dlopen(g_getenv("LIBRARY"), RTLD_NOW | RTLD_GLOBAL);
  if (library == NULL)
    g_error("%s", dlerror());
}

void step_unload(void) { g_assert_cmpint(dlclose(library), ==, 0); }

void step_host_directory(void) {
  Dl_info host;
  g_assert_true(dladdr(host_function("g_signal_emit"), &host));
  g_autofree char* directory = g_path_get_dirname(host.dli_fname);
  puts(directory);
}

void step_use_gobject(void) { g_object_unref(g_object_new(G_TYPE_OBJECT, NULL)); }

/* As a libgobject does that was linked without -Bsymbolic. */
void step_have_host_call_export(void) {
  g_autoptr(GObject) object = g_object_new(G_TYPE_OBJECT, NULL);
  g_object_weak_ref(object, (GWeakNotify)G_CALLBACK(g_signal_name), GUINT_TO_POINTER(1));
}

void step_register_signal(void) { g_object_unref(bell_new()); }

void step_register_signal_before_notify(void) {
  g_signal_new("early", G_TYPE_PARAM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

void step_connect_notify(void) {
  held = g_object_new(G_TYPE_OBJECT, NULL);
  connect_witness(held, "notify", "held");
}

static void overridden(void) { printf("held: %s\n", engine()); }

void step_override_notify(void) {
  const GType type = g_type_register_static_simple(G_TYPE_OBJECT, "Heir", sizeof(GObjectClass),
                                                   NULL, sizeof(GObject), NULL, 0);
  held = g_object_new(type, NULL);
  g_signal_override_class_handler("notify", type, overridden);
}

void step_emit_held(void) { g_signal_emit_by_name(held, "notify", NULL); }

static void* sleep_forever(void* unused) {
  pause();
  return unused;
}

void step_start_thread(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, sleep_forever, NULL);
}
