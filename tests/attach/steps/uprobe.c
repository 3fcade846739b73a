/* Puts a uprobe on libgobject's function $PROBED and takes it off, as bpftrace or perf would. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <linux/perf_event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "steps.h"

enum { SKIPPED = 77 };

static int probe = -1;

void step_add_uprobe(void) {
  const char* function = host_function(g_getenv("PROBED"));
  Dl_info host;
  g_assert_true(dladdr(function, &host));
  /* A uprobe belongs to the file, and so to every process that has loaded it. */
  g_assert_nonnull(strstr(host.dli_fname, "/private-glib/"));

  g_autofree char* type = NULL;
  if (!g_file_get_contents("/sys/bus/event_source/devices/uprobe/type", &type, NULL, NULL))
    exit(SKIPPED);
  struct perf_event_attr event = {
      .size = sizeof event,
      .type = strtoul(type, NULL, 10),
      .uprobe_path = (guintptr)host.dli_fname,
      .probe_offset = function - (const char*)host.dli_fbase,
  };
  probe = (int)syscall(SYS_perf_event_open, &event, 0, -1, -1, 0);
  if (probe < 0)
    exit(SKIPPED);
}

void step_remove_uprobe(void) {
  guint64 hits = 0;
  g_assert_cmpint(read(probe, &hits, sizeof hits), ==, sizeof hits);
  close(probe);
  printf("uprobe: %s\n", hits != 0 ? "hit" : "not hit");
}
