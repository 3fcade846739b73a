/*
 * Two callbacks do not match their signals: one returns nothing where a
 * gboolean is wanted, one lacks a parameter. G_CALLBACK hides both from the
 * compiler. This is undefined behaviour; the results are for x86-64 without
 * optimization.
 *
 * Stock GLib 2.74.6 and 2.90.0: a leftover register value counts as TRUE, so
 * the second key handler never runs; the width 640 arrives in place of the
 * user data. Nothing is logged.
 *
 * Right outcome: under `gsignal check`, with debug information, a report at
 * connect time that shows the wanted and the actual signature. Callbacks that
 * only leave out trailing parameters are common and should not be reported.
 */
#include <glib-object.h>
#include <stdio.h>

static int window_state, second_handler_calls;
static gpointer received_data;
static volatile int last_result;

static int count_key(int key) { return key + 1; }

/* First mistake: the signal wants a gboolean back. */
static void on_key_without_result(GObject* window, int key, gpointer data) {
  last_result = count_key(key);
}

static gboolean on_key_second(GObject* window, int key, gpointer data) {
  second_handler_calls++;
  return FALSE;
}

/* Second mistake: the int parameter is left out. */
static void on_resized_without_width(GObject* window, gpointer data) { received_data = data; }

int main(void) {
  GType window_type = g_type_register_static_simple(G_TYPE_OBJECT, "Window", sizeof(GObjectClass),
                                                    NULL, sizeof(GObject), NULL, 0);
  guint key =
      g_signal_new("key", window_type, G_SIGNAL_RUN_LAST, 0, g_signal_accumulator_true_handled,
                   NULL, NULL, G_TYPE_BOOLEAN, 1, G_TYPE_INT);
  guint resized = g_signal_new("resized", window_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 1, G_TYPE_INT);
  GObject* window = g_object_new(window_type, NULL);
  gboolean handled = FALSE;

  g_signal_connect(window, "key", G_CALLBACK(on_key_without_result), NULL);
  g_signal_connect(window, "key", G_CALLBACK(on_key_second), NULL);
  g_signal_emit(window, key, 0, 65, &handled);
  printf("key counted as handled: %s, second handler calls: %d\n", handled ? "yes" : "no",
         second_handler_calls);

  g_signal_connect(window, "resized", G_CALLBACK(on_resized_without_width), &window_state);
  g_signal_emit(window, resized, 0, 640);
  if (received_data == &window_state)
    printf("user data arrived intact\n");
  else
    printf("user data arrived as %d\n", GPOINTER_TO_INT(received_data));

  g_object_unref(window);
  return 0;
}
