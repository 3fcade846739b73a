// Correct programs that do unusual things with signals of the system, descriptors and plug-ins.

#include <dlfcn.h>
#include <gio/gio.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "scene.h"

SCENE(counts_posix_signals) {
  sigset_t both;
  sigemptyset(&both);
  sigaddset(&both, SIGRTMIN);
  sigaddset(&both, SIGRTMIN + 1);
  sigprocmask(SIG_BLOCK, &both, NULL);
  puts("ready");
  fflush(stdout);
  int count = 0;
  while (sigwaitinfo(&both, NULL) == SIGRTMIN)
    count++;
  printf("%d signals\n", count);
}

// mlockall() pins all that is mapped.
SCENE(maps_little) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", count_call, NULL);
  g_signal_emit_by_name(model, "changed");
  g_autofree char* maps = NULL;
  g_assert_true(g_file_get_contents("/proc/self/maps", &maps, NULL, NULL));
  g_auto(GStrv) lines = g_strsplit(maps, "\n", -1);
  guint64 size = 0;
  for (char** line = lines; *line != NULL; line++) {
    if (strstr(*line, "/gsignal-") != NULL && g_str_has_suffix(*line, "/shared"))
      size +=
          g_ascii_strtoull(strchr(*line, '-') + 1, NULL, 16) - g_ascii_strtoull(*line, NULL, 16);
  }
  printf("%" G_GUINT64_FORMAT " KiB\n", size / 1024);
}

// Each handler has a detail of its own, and so a row of its own.
static void connect_to_details(int count) {
  static GObject* model;
  model = new_model();
  for (int number = 0; number < count; number++) {
    char name[32];
    g_snprintf(name, sizeof name, "changed::%d", number);
    g_signal_connect(model, name, count_call, NULL);
  }
}

SCENE(loses_the_shared_file) {
  const char* locator = getenv("GSIGNAL_SHARED_FILE");
  g_assert_nonnull(locator);
  g_assert_cmpint(close(atoi(locator)), ==, 0);
  g_assert_cmpint(unlink(strchr(locator, '/')), ==, 0);
  connect_to_details(5000);
}

SCENE(has_many_rows) { connect_to_details(faulty ? 1000000 : 100000); }

SCENE(leak_is_swept_at_exit) {
  g_autoptr(GObject) model = new_model();
  for (int round = 0; getchar() != EOF; round++)
    g_signal_connect(model, "changed", count_call, GINT_TO_POINTER(round));
}

static gboolean use_plugin(const char* name, int calls, const char* meanwhile) {
  g_autofree char* path = g_strdup_printf("./%s.so", name);
  g_autofree char* absolute = g_canonicalize_filename(path, NULL);
  void* plugin = dlopen(absolute, RTLD_NOW);
  if (plugin == NULL || (meanwhile != NULL && rename(meanwhile, absolute) != 0))
    return FALSE;
  g_autoptr(GObject) model = new_model();
  const guint changed = g_signal_lookup("changed", model_get_type());
  const gulong hook =
      g_signal_add_emission_hook(changed, 0, (GSignalEmissionHook)dlsym(plugin, name), NULL, NULL);
  g_signal_connect(model, "changed", (GCallback)dlsym(plugin, name), NULL);
  while (calls-- > 0)
    g_signal_emit(model, changed, 0);
  g_signal_remove_emission_hook(changed, hook);
  return dlclose(plugin) == 0;
}

SCENE(swaps_plugins) {
  g_assert_true(use_plugin("alpha", 1, NULL));
  g_assert_true(use_plugin("bravo", 1000, NULL));
}

SCENE(plugin_is_rebuilt) { g_assert_true(use_plugin("alpha", 1, "bravo.so")); }

static void serve(GApplication* app) {
  static gboolean is_held;
  if (is_held) {
    g_application_release(app);
    return;
  }
  is_held = TRUE;
  g_application_hold(app);
  puts("ready");
  fflush(stdout);
}

// The first instance runs until a second has activated it.
SCENE(is_a_single_instance) {
  g_autoptr(GApplication) app = g_application_new("org.example.Single", 0);
  g_signal_connect(app, "activate", G_CALLBACK(serve), NULL);
  g_application_run(app, 0, NULL);
}
