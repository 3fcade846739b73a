/* Finds steps by name, and runs those in $EARLY_STEPS from a constructor. */
#define _GNU_SOURCE
#include "steps.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <string.h>

void run_steps(char** names) {
  setvbuf(stdout, NULL, _IONBF, 0);
  for (; *names != NULL; names++) {
    g_autofree char* symbol = g_strconcat("step_", *names, NULL);
    GCallback step = (GCallback)dlsym(RTLD_DEFAULT, symbol);
    if (step == NULL)
      g_error("there is no step '%s'", *names);
    step();
  }
}

__attribute__((constructor)) static void run_early_steps(void) {
  const char* steps = g_getenv("EARLY_STEPS");
  g_auto(GStrv) names = g_strsplit(steps != NULL ? steps : "", " ", -1);
  run_steps(names);
}

const char* engine(void) {
  void* frames[64];
  const int count = backtrace(frames, G_N_ELEMENTS(frames));
  for (int i = 0; i < count; i++) {
    Dl_info info;
    if (dladdr(frames[i], &info) && strstr(info.dli_fname, "/libgsignal.so") != NULL)
      return "libgsignal";
  }
  return "GLib";
}

gpointer host_function(const char* name) {
  return dlsym(dlopen("libgobject-2.0.so.0", RTLD_NOW | RTLD_NOLOAD), name);
}

void step_mark(void) { fputs("mark\n", stderr); }
