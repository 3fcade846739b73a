/*
 * A handler connects itself again each time it runs, so the handler count
 * doubles with every emission.
 *
 * Stock GLib 2.74.6 and 2.90.0: the 18th emission makes 131072 calls and
 * takes about 50 ms. Nothing is logged, and a leak checker finds nothing lost
 * because the object frees its handlers at the end.
 *
 * Right outcome: the same calls, plus, under `gsignal check`, one early report that
 * names the signal, the callback, the connecting function and the number of
 * identical connections.
 */
#include <glib-object.h>
#include <stdio.h>

static guint calls;

static void on_settings_changed(GObject* settings, gpointer data);

/* The mistake: a function that runs on every change also connects. */
static void rebuild_panel(GObject* settings) {
  g_signal_connect(settings, "changed", G_CALLBACK(on_settings_changed), NULL);
}

static void on_settings_changed(GObject* settings, gpointer data) {
  calls++;
  rebuild_panel(settings);
}

int main(void) {
  GType settings_type = g_type_register_static_simple(
      G_TYPE_OBJECT, "Settings", sizeof(GObjectClass), NULL, sizeof(GObject), NULL, 0);
  guint changed = g_signal_new("changed", settings_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
  GObject* settings = g_object_new(settings_type, NULL);

  rebuild_panel(settings);
  for (int change = 1; change <= 18; change++) {
    gint64 start = g_get_monotonic_time();
    calls = 0;
    g_signal_emit(settings, changed, 0);
    if (change % 6 == 0)
      printf("change %2d: %6u handler calls, %.2f ms\n", change, calls,
             (g_get_monotonic_time() - start) / 1000.0);
  }

  g_object_unref(settings);
  return 0;
}
