// Programs that crash, hang, fork or close what they do not own. Each first raises one finding.

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scene.h"

static GObject* make_mistake(void) {
  GObject* model = new_model();
  g_signal_connect(model, "notify::titel", count_call, NULL);
  return model;
}

static void die(GObject* model, int number) {
  const struct rlimit no_core = {0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  raise(number);
}

SCENE(crashes_in_a_handler) {
  GObject* model = make_mistake();
  g_signal_connect(model, "moved", G_CALLBACK(die), NULL);
  g_signal_emit_by_name(model, "moved", faulty ? SIGKILL : SIGSEGV);
}

SCENE(hangs) {
  make_mistake();
  puts("ready");
  fflush(stdout);
  pause();
}

// It spends most of its time in the observer, so that is where the signal finds it.
SCENE(exits_from_a_signal_handler) {
  GObject* model = make_mistake();
  signal(SIGALRM, exit);  // NOLINT(bugprone-signal-handler): programs do it all the same.
  ualarm(20000, 0);
  for (;;)
    g_signal_handler_disconnect(model, g_signal_connect(model, "changed", count_call, NULL));
}

SCENE(forks) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", count_call, NULL);
  g_signal_emit_by_name(model, "changed");
  if (fork() == 0) {
    make_mistake();
    g_signal_emit_by_name(model, "changed");
    _exit(0);
  }
  wait(NULL);
}

// Its child goes on only once the program has gone.
SCENE(leaves_a_daemon) {
  int life[2];
  g_assert_cmpint(pipe(life), ==, 0);
  if (fork() != 0)
    return;
  close(life[1]);
  char byte = 0;
  g_assert_cmpint(read(life[0], &byte, 1), ==, 0);
  g_usleep(500000);
  make_mistake();
  _exit(0);
}

SCENE(closes_descriptors) {
  for (int descriptor = 2; descriptor < 256; descriptor++)
    close(descriptor);
  g_assert_cmpint(chdir("/"), ==, 0);
  make_mistake();
}
