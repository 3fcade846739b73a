// What the programs here share. Each races the engine against something outside it, and prints the
// same on stock GLib and on libgsignal.
#pragma once

#include <glib-object.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

// Far longer than any program here takes. SIGALRM then ends one that hangs.
enum { kPatienceSeconds = 100 };

static inline GObject* new_object(void) { return g_object_new(G_TYPE_OBJECT, NULL); }

static inline guint new_signal(const char* name) {
  return g_signal_new(name, G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static inline void do_nothing(void) {}

static inline pthread_t start_thread(void* (*work)(void*), void* data) {
  pthread_t thread;
  g_assert_cmpint(pthread_create(&thread, NULL, work, data), ==, 0);
  return thread;
}

static inline void expect_success(pid_t child) {
  int status = -1;
  g_assert_cmpint(waitpid(child, &status, 0), ==, child);
  g_assert_cmpint(status, ==, 0);
}

// The child leaves at once, as one that calls exec() does.
static inline void fork_and_wait(void) {
  const pid_t child = fork();
  if (child == 0)
    _exit(0);
  expect_success(child);
}

// Runs `function` before every constructor, and so before libgsignal's.
#define RUN_FIRST(function) \
  __attribute__((section(".preinit_array"), used)) static void (*const run_first)(void) = function
