// Threads that meet at one object. Prints the nanoseconds that a piece of the work took on average
// and at worst, or nothing if the system refuses real-time threads.
//
// usage: contention MILLISECONDS WORK THREADS
//   busy       Ordinary threads emit without a pause.
//   real-time  SCHED_FIFO threads emit once a millisecond, on one core with a busy ordinary thread.
//              Only their own emissions count.
//   fork       Busy threads, beside one that forks. Only the forks count.
//   fork-behind-library
//              The same, but they emit under a mutex that an earlier fork handler takes.
//
// Every thread ends by its own clock, so none depends on another getting to run.
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "program.h"

enum { kHandlers = 3, kMillisecond = 1000 * 1000, kLongestRunMs = 1500 };

typedef struct {
  pthread_t thread;
  gint64 count;
  gint64 total;
  gint64 worst;
} Tally;

static GObject* object;
static guint ping;
static _Thread_local int calls;
static pthread_barrier_t start;
static gint64 duration;
static gint64 end;

static gint64 now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (gint64)time.tv_sec * 1000 * kMillisecond + time.tv_nsec;
}

static void add(Tally* tally, gint64 took) {
  ++tally->count;
  tally->total += took;
  tally->worst = MAX(tally->worst, took);
}

// A thread that first gets to run after the end still does its work once.
static gboolean is_due(const Tally* tally, gint64 time) { return time < end || tally->count == 0; }

static void on_ping(void) { ++calls; }

static void emit(void) {
  calls = 0;
  g_signal_emit(object, ping, 0);
  expect("handler calls", calls, kHandlers);
}

// Between the two barriers, the main thread sets the end.
static void wait_for_start(void) {
  pthread_barrier_wait(&start);
  pthread_barrier_wait(&start);
}

// One reading of the clock ends an emission and begins the next.
static void* emit_busily(void* result) {
  Tally tally = {0};
  wait_for_start();
  for (gint64 before = now(), after = 0; is_due(&tally, before); before = after) {
    emit();
    after = now();
    add(&tally, after - before);
  }
  ((Tally*)result)->count = tally.count;
  ((Tally*)result)->worst = tally.worst;
  return NULL;
}

static pthread_mutex_t library = PTHREAD_MUTEX_INITIALIZER;
static void lock_library(void) { pthread_mutex_lock(&library); }
static void unlock_library(void) { pthread_mutex_unlock(&library); }
static void guard_library(void) { pthread_atfork(lock_library, unlock_library, unlock_library); }
// Before every constructor, and so before libgsignal's.
__attribute__((section(".preinit_array"), used)) static void (*const first)(void) = guard_library;

static void* emit_in_library(G_GNUC_UNUSED void* tally) {
  for (wait_for_start(); now() < end; g_usleep(200)) {
    lock_library();
    g_usleep(200);
    emit();
    unlock_library();
  }
  return NULL;
}

static void* emit_periodically(void* tally) {
  wait_for_start();
  for (gint64 before = now(); is_due(tally, before); before = now()) {
    emit();
    add(tally, now() - before);
    g_usleep(G_TIME_SPAN_MILLISECOND);
  }
  return NULL;
}

static void* fork_periodically(void* tally) {
  wait_for_start();
  for (gint64 before = now(); is_due(tally, before); before = now()) {
    const pid_t child = fork();
    if (child == 0)
      _exit(0);
    add(tally, now() - before);
    expect("the child", waitpid(child, NULL, 0), child);
    g_usleep(G_TIME_SPAN_MILLISECOND);
  }
  return NULL;
}

static Tally* spawn(int count, void* (*work)(void*), int policy) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, (size_t)256 * 1024);
  pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
  pthread_attr_setschedpolicy(&attributes, policy);
  pthread_attr_setschedparam(&attributes, &(struct sched_param){sched_get_priority_min(policy)});
  Tally* tallies = g_new0(Tally, count);
  for (Tally* tally = tallies; tally < tallies + count; ++tally) {
    const int error = pthread_create(&tally->thread, &attributes, work, tally);
    if (error == EPERM && policy == SCHED_FIFO)
      _exit(0);
    expect("starting a thread", error, 0);
  }
  pthread_attr_destroy(&attributes);
  return tallies;
}

static Tally join(Tally* tallies, int count) {
  Tally all = {0};
  for (const Tally* tally = tallies; tally < tallies + count; ++tally) {
    pthread_join(tally->thread, NULL);
    all.count += tally->count;
    all.total += tally->total;
    all.worst = MAX(all.worst, tally->worst);
  }
  g_free(tallies);
  return all;
}

static Tally run(int busy_count, void* (*busy_work)(void*), int timed_count,
                 void* (*timed_work)(void*), int policy) {
  pthread_barrier_init(&start, NULL, busy_count + timed_count + 1);
  Tally* busy = spawn(busy_count, busy_work, SCHED_OTHER);
  Tally* timed = spawn(timed_count, timed_work, policy);
  pthread_barrier_wait(&start);
  end = now() + duration;
  pthread_barrier_wait(&start);

  const Tally of_timed = join(timed, timed_count);
  Tally of_busy = join(busy, busy_count);
  of_busy.total = duration;  // Their emissions overlap.
  return timed_count > 0 ? of_timed : of_busy;
}

static void stay_on_this_core(void) {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  expect("pinning", sched_setaffinity(0, sizeof one, &one), 0);
}

int main(int argc, char** argv) {
  if (argc != 4 || !g_ascii_string_to_signed(argv[1], 10, 1, kLongestRunMs, &duration, NULL))
    g_error("usage: %s MILLISECONDS WORK THREADS", argv[0]);
  duration *= kMillisecond;
  const int threads = start_program(argc - 1, argv + 1);

  object = g_object_new(G_TYPE_OBJECT, NULL);
  ping =
      g_signal_new("ping", G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  for (int i = 0; i < kHandlers; ++i)
    g_signal_connect(object, "ping", on_ping, NULL);

  Tally tally = {0};
  if (g_str_equal(argv[2], "busy")) {
    tally = run(threads, emit_busily, 0, NULL, SCHED_OTHER);
  } else if (g_str_equal(argv[2], "real-time")) {
    stay_on_this_core();
    tally = run(1, emit_busily, threads, emit_periodically, SCHED_FIFO);
  } else if (g_str_equal(argv[2], "fork")) {
    tally = run(threads, emit_busily, 1, fork_periodically, SCHED_OTHER);
  } else if (g_str_equal(argv[2], "fork-behind-library")) {
    tally = run(threads, emit_in_library, 1, fork_periodically, SCHED_OTHER);
  }
  if (tally.count == 0)
    g_error("no work of the kind '%s' was done", argv[2]);
  printf("%f %" G_GINT64_FORMAT "\n", (double)tally.total / (double)tally.count, tally.worst);
}
