/*
 * One closure is connected to 300 objects. Each connection takes an
 * invalidation notifier, and a closure has room for 255.
 *
 * Stock GLib 2.74.6 and 2.90.0: 45 criticals while connecting, 45 handlers
 * still connected after the closure is invalidated, and 45 more complaints
 * while cleaning up.
 *
 * Right outcome: all three counts are 0.
 */
#include <glib-object.h>
#include <stdio.h>

#define ROWS 300

static int complaints;

static void on_activated(GObject* row, gpointer data) {}

static void on_log(const char* domain, GLogLevelFlags level, const char* text, gpointer data) {
  if (complaints++ == 0)
    printf("first complaint: %s\n", text);
}

int main(void) {
  GType row_type = g_type_register_static_simple(G_TYPE_OBJECT, "Row", sizeof(GObjectClass), NULL,
                                                 sizeof(GObject), NULL, 0);
  g_signal_new("activated", row_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  GClosure* closure = g_cclosure_new(G_CALLBACK(on_activated), NULL, NULL);
  GObject* rows[ROWS];
  gulong ids[ROWS];
  int left_behind = 0;

  g_log_set_handler("GLib-GObject", G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING, on_log, NULL);
  g_closure_ref(closure);
  g_closure_sink(closure);
  for (int i = 0; i < ROWS; i++) {
    rows[i] = g_object_new(row_type, NULL);
    ids[i] = g_signal_connect_closure(rows[i], "activated", closure, FALSE);
  }
  printf("complaints while connecting: %d\n", complaints);

  g_closure_invalidate(closure); /* should disconnect every row */
  for (int i = 0; i < ROWS; i++)
    left_behind += g_signal_handler_is_connected(rows[i], ids[i]);
  printf("handlers left after invalidation: %d\n", left_behind);

  complaints = 0;
  for (int i = 0; i < ROWS; i++)
    g_object_unref(rows[i]);
  g_closure_unref(closure);
  printf("complaints while cleaning up: %d\n", complaints);
  return 0;
}
