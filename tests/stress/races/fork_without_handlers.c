// A process with one thread forks in each way, of which only fork() runs handlers. The child starts
// threads, which emit and end in the middle of an emission of its first.
#define _GNU_SOURCE
#include <semaphore.h>
#include <signal.h>
#include <sys/syscall.h>

#include "race.h"

enum { kHelpers = 8 };

static guint ping;
static sem_t has_emitted;
static sem_t may_end;
static pthread_t helpers[kHelpers];
static int calls;

static void* emit_and_wait(void* object) {
  g_signal_emit(object, ping, 0);
  sem_post(&has_emitted);
  sem_wait(&may_end);
  return NULL;
}

static void end_helpers(void) {
  for (int i = 0; i < kHelpers; ++i)
    sem_post(&may_end);
  for (int i = 0; i < kHelpers; ++i)
    pthread_join(helpers[i], NULL);
  ++calls;
}

static void count(void) { ++calls; }

static pid_t raw_clone(void) { return (pid_t)syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0); }

static void use_child_of(pid_t (*make_child)(void), GObject* own, GObject* theirs) {
  const pid_t child = make_child();
  if (child != 0) {
    expect_success(child);
    return;
  }
  alarm(kPatienceSeconds);
  for (int i = 0; i < kHelpers; ++i) {
    helpers[i] = start_thread(emit_and_wait, theirs);
    sem_wait(&has_emitted);
  }
  g_signal_emit(own, ping, 0);
  _exit(calls != 2);
}

int main(void) {
  sem_init(&has_emitted, 0, 0);
  sem_init(&may_end, 0, 0);
  ping = new_signal("ping");
  GObject* own = new_object();
  GObject* theirs = new_object();
  g_signal_connect(own, "ping", end_helpers, NULL);
  g_signal_connect(own, "ping", count, NULL);
  g_signal_connect(theirs, "ping", do_nothing, NULL);
  g_signal_emit(theirs, ping, 0);

  use_child_of(fork, own, theirs);
  use_child_of(_Fork, own, theirs);
  use_child_of(raw_clone, own, theirs);
  puts("every child made both calls");
}
