// What the whole programs share. Each takes the size of its work as its last argument, and exits
// with a message if a result is wrong or GLib logs a critical.
#pragma once

#include <glib-object.h>

static inline int start_program(int argc, char** argv) {
  g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
  gint64 size = 0;
  if (argc != 3 || !g_ascii_string_to_signed(argv[2], 10, 1, G_MAXINT, &size, NULL))
    g_error("usage: %s WORK SIZE", argv[0]);
  return (int)size;
}

static inline void expect(const char* what, int found, int expected) {
  if (found != expected)
    g_error("%s: expected %d, found %d", what, expected, found);
}

// A swapped handler for any signal that returns nothing.
static inline void count(int* calls) { ++*calls; }

static inline void count_calls(gpointer instance, const char* signal, int* calls) {
  g_signal_connect_swapped(instance, signal, G_CALLBACK(count), calls);
}
