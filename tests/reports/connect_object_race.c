/*
 * The object given to g_signal_connect_object () is dropped on one thread
 * while another thread emits. GLib documents this as unsafe. The result
 * depends on timing; the loop ends after 3 seconds.
 *
 * Stock GLib 2.74.6 and 2.90.0: failed in 11 of 11 runs on each version,
 * mostly with a critical about taking a reference to a dead object (exit 1);
 * two runs on 2.90.0 died of SIGSEGV. With the emitting thread idle, a
 * million rounds pass.
 *
 * Right outcome: the handler either runs with a live listener or is skipped.
 * The program prints "no fault" and exits 0.
 */
#include <glib-object.h>
#include <stdio.h>
#include <unistd.h>

static guint tick_signal;
static gint stop;

static void on_tick(GObject* clock, GObject* listener) {}

static gpointer emit_ticks(gpointer clock) {
  while (!g_atomic_int_get(&stop))
    g_signal_emit(clock, tick_signal, 0);
  return NULL;
}

/* After the first complaint the heap can no longer be trusted, so leave. */
static void on_log(const char* domain, GLogLevelFlags level, const char* text, gpointer data) {
  printf("race hit: %s\n", text);
  fflush(stdout);
  _exit(1);
}

int main(void) {
  GType clock_type = g_type_register_static_simple(G_TYPE_OBJECT, "Clock", sizeof(GObjectClass),
                                                   NULL, sizeof(GObject), NULL, 0);
  tick_signal =
      g_signal_new("tick", clock_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  GObject* clock = g_object_new(clock_type, NULL);
  gint64 deadline = g_get_monotonic_time() + 3 * G_USEC_PER_SEC;
  guint rounds = 0;

  alarm(6);
  g_log_set_handler("GLib-GObject", G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING, on_log, NULL);
  GThread* worker = g_thread_new("worker", emit_ticks, clock);

  while (g_get_monotonic_time() < deadline) {
    GObject* listener = g_object_new(G_TYPE_OBJECT, NULL);
    g_signal_connect_object(clock, "tick", G_CALLBACK(on_tick), listener, 0);
    for (volatile guint spin = rounds++ % 200; spin > 0; spin--)
      ;
    g_object_unref(listener);
  }

  g_atomic_int_set(&stop, 1);
  g_thread_join(worker);
  printf("no fault in %u rounds\n", rounds);
  g_object_unref(clock);
  return 0;
}
