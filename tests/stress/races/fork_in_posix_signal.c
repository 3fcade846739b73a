// A POSIX signal catches a thread anywhere in the engine. Its handler either parks the thread while
// another forks, as a garbage collector does, or forks itself, as a crash reporter does.
//
// With an argument the thread only emits, and each child uses its object. Stock GLib hangs then.
#include <semaphore.h>
#include <signal.h>

#include "race.h"

enum { kRounds = 30 };

static GObject* object;
static guint ping;
static gboolean only_emits;
static sem_t caught;
static sem_t released;
static atomic_int laps;
static atomic_bool is_over;

static void park(G_GNUC_UNUSED int number) {
  sem_post(&caught);
  sem_wait(&released);
}

static void fork_here(G_GNUC_UNUSED int number) {
  fork_and_wait();
  sem_post(&caught);
}

// It allocates nothing once it is under way, since fork() itself waits for the C library's malloc.
static void* keep_busy(void* handler) {
  for (; !is_over; ++laps) {
    g_signal_emit(object, ping, 0);
    if (only_emits)
      continue;
    g_signal_handler_block(object, *(gulong*)handler);
    g_signal_handler_unblock(object, *(gulong*)handler);
  }
  return NULL;
}

static void interrupt(pthread_t thread, int number) {
  for (const int before = laps; laps < before + 2;)
    g_usleep(200);
  pthread_kill(thread, number);
  sem_wait(&caught);
}

static void count(int* calls) { ++*calls; }

static void fork_and_use_object(void) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(kPatienceSeconds);
    int calls = 0;
    const gulong handler = g_signal_connect_swapped(object, "ping", G_CALLBACK(count), &calls);
    g_signal_emit(object, ping, 0);
    g_signal_handler_disconnect(object, handler);
    g_signal_emit(object, ping, 0);
    _exit(calls != 1);
  }
  expect_success(child);
}

int main(int argc, G_GNUC_UNUSED char** argv) {
  only_emits = argc > 1;
  alarm(kPatienceSeconds);
  sem_init(&caught, 0, 0);
  sem_init(&released, 0, 0);
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = park}, NULL);
  sigaction(SIGUSR2, &(struct sigaction){.sa_handler = fork_here}, NULL);
  object = new_object();
  ping = new_signal("ping");
  gulong handler = 0;
  for (int i = 0; i < 10; ++i)
    handler = g_signal_connect(object, "ping", do_nothing, NULL);

  const pthread_t busy = start_thread(keep_busy, &handler);
  for (int round = 0; round < kRounds; ++round) {
    interrupt(busy, SIGUSR1);
    if (only_emits)
      fork_and_use_object();
    else
      fork_and_wait();
    sem_post(&released);
    interrupt(busy, SIGUSR2);
  }
  is_over = TRUE;
  pthread_join(busy, NULL);
  puts("every fork returned");
}
