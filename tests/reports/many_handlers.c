/*
 * Work on one handler costs time for every unrelated handler on the object.
 *
 * Stock GLib 2.74.6 and 2.90.0: an emission that matches one handler takes
 * about 0.1 us alone and 60 us beside 20000 handlers with another detail.
 * Disconnecting by data takes about 6 ms for 2000 handlers and 600 ms for
 * 20000: ten times the handlers, a hundred times the time.
 *
 * Right outcome: the emission time does not depend on handlers with other
 * details, and the total time to disconnect grows in line with their number.
 */
#include <glib-object.h>
#include <stdio.h>

static void on_changed(GObject* theme, gpointer icon) {}

static void measure(GType theme_type, guint changed, int icons) {
  GObject* theme = g_object_new(theme_type, NULL);
  GQuark font = g_quark_from_static_string("font");

  g_signal_connect(theme, "changed::font", G_CALLBACK(on_changed), NULL);
  for (int i = 1; i <= icons; i++)
    g_signal_connect(theme, "changed::icons", G_CALLBACK(on_changed), GINT_TO_POINTER(i));

  gint64 start = g_get_monotonic_time();
  for (int i = 0; i < 500; i++)
    g_signal_emit(theme, changed, font); /* one handler matches */
  gint64 emitted = g_get_monotonic_time();
  for (int i = 1; i <= icons; i++)
    g_signal_handlers_disconnect_by_data(theme, GINT_TO_POINTER(i));
  gint64 end = g_get_monotonic_time();

  printf("%5d other handlers: %6.1f us per emission, %7.1f ms to disconnect by data\n", icons,
         (emitted - start) / 500.0, (end - emitted) / 1000.0);
  g_object_unref(theme);
}

int main(void) {
  GType theme_type = g_type_register_static_simple(G_TYPE_OBJECT, "Theme", sizeof(GObjectClass),
                                                   NULL, sizeof(GObject), NULL, 0);
  guint changed = g_signal_new("changed", theme_type, G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED, 0,
                               NULL, NULL, NULL, G_TYPE_NONE, 0);

  measure(theme_type, changed, 0);
  measure(theme_type, changed, 2000);
  measure(theme_type, changed, 20000);
  return 0;
}
