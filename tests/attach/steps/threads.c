/* Signals at the beginning and the end of threads, and of the process. */
#include <malloc.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "steps.h"

static void run_thread(void* (*body)(void*), void* data) {
  pthread_t thread;
  g_assert_cmpint(pthread_create(&thread, NULL, body, data), ==, 0);
  pthread_join(thread, NULL);
}

static pthread_barrier_t start;

/* Half of the threads make their first call while they hold GType's class lock. */
static void* race(void* in_class_init) {
  pthread_barrier_wait(&start);
  if (in_class_init == NULL)
    g_signal_name(1);
  g_autoptr(GObject) bell = bell_new();
  connect_witness(bell, "ring", "racer");
  g_signal_emit_by_name(bell, "ring");
  return NULL;
}

void step_race_to_first_call(void) {
  pthread_t threads[8];
  pthread_barrier_init(&start, NULL, G_N_ELEMENTS(threads));
  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    pthread_create(&threads[i], NULL, race, GSIZE_TO_POINTER(i % 2));
  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    pthread_join(threads[i], NULL);
}

static void ring_at_exit(void) {
  g_autoptr(GObject) bell = bell_new();
  connect_witness(bell, "ring", "at exit");
  g_signal_emit_by_name(bell, "ring");
}

void step_atexit(void) { atexit(ring_at_exit); }

static pthread_key_t key;

/* Setting the key again gives it a turn in every round of destructors, the last one included. */
static void ring_at_thread_exit(void* bell) {
  g_signal_emit_by_name(bell, "ring");
  pthread_setspecific(key, bell);
}

static void* ring_now_and_at_exit(void* bell) {
  ring_at_thread_exit(bell);
  return NULL;
}

static void* ring_only_at_exit(void* bell) {
  pthread_setspecific(key, bell);
  return NULL;
}

void step_thread_exit(void) {
  g_autoptr(GObject) bell = bell_new();
  connect_witness(bell, "ring", "at thread exit");
  g_signal_emit_by_name(bell, "ring");
  pthread_key_create(&key, ring_at_thread_exit);
  run_thread(ring_now_and_at_exit, bell);
  run_thread(ring_only_at_exit, bell);
}

static void* use_briefly(void* bell) {
  int calls = 0;
  const gulong id = connect_counter(bell, "ring-once", &calls);
  g_signal_emit_by_name(bell, "ring-once");
  g_signal_handler_disconnect(bell, id);
  g_assert_cmpint(calls, ==, 1);
  return ring_now_and_at_exit(bell);
}

static long mapped_bytes(void) {
  g_autofree char* statm = NULL;
  g_assert_true(g_file_get_contents("/proc/self/statm", &statm, NULL, NULL));
  return atol(statm) * sysconf(_SC_PAGESIZE);
}

void step_short_threads(void) {
  g_autoptr(GObject) bell = bell_new();
  int calls = 0;
  connect_counter(bell, "ring", &calls);
  pthread_key_create(&key, ring_at_thread_exit);
  for (int i = 0; i < 500; i++)
    run_thread(use_briefly, bell);

  const long mapped = mapped_bytes();
  const long allocated = (long)mallinfo2().uordblks;
  calls = 0;
  for (int i = 0; i < 5000; i++)
    run_thread(use_briefly, bell);
  const long more_allocated = (long)mallinfo2().uordblks - allocated;
  printf("%d %ld %ld\n", calls, more_allocated, mapped_bytes() - mapped);
}
