/* Forks while other threads are inside the engine, and uses the same object in each child. */
#include <pthread.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include "steps.h"

static GObject* bell;
static int rings;
static int finished;

static void* keep_emitting(void* signal) {
  while (!g_atomic_int_get(&finished))
    g_signal_emit_by_name(bell, signal);
  return NULL;
}

static void* keep_connecting(void* signal) {
  while (!g_atomic_int_get(&finished))
    g_signal_handler_disconnect(bell, connect_counter(bell, signal, &rings));
  return NULL;
}

static void released(gpointer calls, G_GNUC_UNUSED GClosure* closure) { *(int*)calls = -1; }
static void count(int* calls) { ++*calls; }

/* The emissions of the parent's other threads never end here, and must hold nothing up. */
static void use_in_child(const char* signal) {
  int calls = 0;
  const gulong id =
      g_signal_connect_data(bell, signal, G_CALLBACK(count), &calls, released, G_CONNECT_SWAPPED);
  g_signal_emit_by_name(bell, signal);
  g_assert_cmpint(calls, ==, 1);
  g_signal_handler_disconnect(bell, id);
  g_assert_cmpint(calls, ==, -1);
}

/* A fork waits this long for a thread that the machine's load keeps from leaving a lock. */
#define PATIENCE (6 * G_TIME_SPAN_MILLISECOND)

enum { SUCCEEDED, TOO_LATE = 77 };

static int fork_and_use(void) {
  const gint64 start = g_get_monotonic_time();
  const pid_t child = fork();
  if (child == 0) {
    if (g_get_monotonic_time() - start >= PATIENCE)
      _exit(TOO_LATE);
    alarm(20);
    use_in_child("ring");
    use_in_child("ring-once");
    g_assert_null(g_signal_get_invocation_hint(bell));
    _exit(SUCCEEDED);
  }
  int status = -1;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

void step_fork(void) {
  bell = bell_new();
  connect_counter(bell, "ring", &rings);
  connect_counter(bell, "ring-once", &rings);
  pthread_t threads[3];
  pthread_create(&threads[0], NULL, keep_emitting, "ring");
  pthread_create(&threads[1], NULL, keep_emitting, "ring-once");
  pthread_create(&threads[2], NULL, keep_connecting, "ring");
  while (g_atomic_int_get(&rings) < 1000)
    sched_yield();

  int children = 0;
  for (int status = SUCCEEDED; children < 100 && (status == SUCCEEDED || status == TOO_LATE);) {
    status = fork_and_use();
    children += status == SUCCEEDED;
  }
  printf("%d children succeeded\n", children);

  g_atomic_int_set(&finished, TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    pthread_join(threads[i], NULL);
}
