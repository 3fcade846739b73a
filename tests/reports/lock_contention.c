/*
 * Two threads emit on unrelated objects and still compete for one process-
 * wide lock. Needs two idle cores; if the second line shows about 1.0 cores
 * busy, the threads did not overlap and the run says nothing.
 *
 * Stock GLib 2.74.6 and 2.90.0: one thread makes about 7 million emissions
 * per second. Two threads that really overlap make 3 to 4 million together,
 * at three to five times the CPU per emission. Less overlap shows a smaller
 * loss.
 *
 * Right outcome: two threads make close to twice the rate of one, at the same
 * CPU per emission.
 */
#define _GNU_SOURCE
#include <glib-object.h>
#include <sched.h>
#include <stdio.h>
#include <time.h>

#define EMISSIONS 1000000

static GType stream_type;
static guint buffer_signal;

static void on_buffer(GObject* stream, gpointer data) {}

/* Left alone, the scheduler may run both threads on one core in turns. */
static void move_to_own_core(int index) {
  cpu_set_t allowed, chosen;

  CPU_ZERO(&chosen);
  sched_getaffinity(0, sizeof allowed, &allowed);
  for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
    if (CPU_ISSET(cpu, &allowed) && index-- == 0) {
      CPU_SET(cpu, &chosen);
      sched_setaffinity(0, sizeof chosen, &chosen);
    }
}

/* Every thread has its own object and handler: nothing is shared. */
static gpointer run_stream(gpointer index) {
  GObject* stream = g_object_new(stream_type, NULL);

  move_to_own_core(GPOINTER_TO_INT(index));
  g_signal_connect(stream, "buffer", G_CALLBACK(on_buffer), NULL);
  for (int i = 0; i < EMISSIONS; i++)
    g_signal_emit(stream, buffer_signal, 0);
  g_object_unref(stream);
  return NULL;
}

static void measure(int count) {
  GThread* threads[2];
  gint64 start = g_get_monotonic_time();
  clock_t cpu_start = clock();

  for (int i = 0; i < count; i++)
    threads[i] = g_thread_new("stream", run_stream, GINT_TO_POINTER(i));
  for (int i = 0; i < count; i++)
    g_thread_join(threads[i]);

  double total = (double)count * EMISSIONS;
  double wall = (g_get_monotonic_time() - start) / 1e6;
  double cpu = (double)(clock() - cpu_start) / CLOCKS_PER_SEC;
  printf(
      "%d thread(s): %4.1f million emissions per second, %3.0f ns of CPU each, "
      "%.1f cores busy\n",
      count, total / wall / 1e6, 1e9 * cpu / total, cpu / wall);
}

int main(void) {
  stream_type = g_type_register_static_simple(G_TYPE_OBJECT, "Stream", sizeof(GObjectClass), NULL,
                                              sizeof(GObject), NULL, 0);
  buffer_signal =
      g_signal_new("buffer", stream_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);

  measure(1);
  measure(2);
  return 0;
}
