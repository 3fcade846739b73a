// Calls that hang, yield or wait, for the profile.

#include <signal.h>
#include <stdio.h>
#include <ucontext.h>

#include "scene.h"

static void hang(void) {
  g_usleep(200000);
  signal(SIGINT, SIG_DFL);
  raise(SIGINT);
}

SCENE(interrupted_in_a_handler) {
  GObject* model = new_model();
  g_signal_connect(model, "moved", count_call, NULL);
  g_signal_emit_by_name(model, "moved", 1);
  g_signal_connect(model, "changed", hang, NULL);
  g_signal_emit_by_name(model, "changed");
}

static ucontext_t scheduler;
static ucontext_t coroutine;
static GObject* shared_model;

static void yield(void) { swapcontext(&coroutine, &scheduler); }

static void emit_for_ever(void) {
  for (;;)
    g_signal_emit_by_name(shared_model, "changed");
}

SCENE(coroutine_yields_in_a_handler) {
  enum { STACK_SIZE = 1 << 18 };
  shared_model = new_model();
  g_signal_connect(shared_model, "changed", yield, NULL);
  g_signal_connect(shared_model, "changed", count_call, NULL);
  g_signal_connect(shared_model, "moved", count_call, NULL);
  getcontext(&coroutine);
  coroutine.uc_stack = (stack_t){.ss_sp = g_malloc(STACK_SIZE), .ss_size = STACK_SIZE};
  makecontext(&coroutine, emit_for_ever, 0);
  for (int round = 0; round <= 100; round++) {
    swapcontext(&scheduler, &coroutine);
    g_signal_emit_by_name(shared_model, "moved", round);
  }
}

static gboolean quit(gpointer loop) {
  g_main_loop_quit(loop);
  return G_SOURCE_REMOVE;
}

static void run_loop(GMainContext* context, guint milliseconds) {
  g_autoptr(GMainLoop) loop = g_main_loop_new(context, FALSE);
  g_autoptr(GSource) timeout = g_timeout_source_new(milliseconds);
  g_source_set_callback(timeout, quit, loop, NULL);
  g_source_attach(timeout, context);
  g_main_loop_run(loop);
}

static void show_dialog(void) {
  const gint64 start = g_get_monotonic_time();
  run_loop(NULL, 300);
  printf("%" G_GINT64_FORMAT " ns\n", (g_get_monotonic_time() - start - 1) * 1000);
}

// It waits in poll() too, but no main loop does.
static void freeze(void) { g_poll(NULL, 0, 110); }

static void call_synchronously(void) {
  g_autoptr(GMainContext) context = g_main_context_new();
  g_main_context_push_thread_default(context);
  run_loop(context, 110);
  g_main_context_pop_thread_default(context);
}

SCENE(handlers_run_main_loops) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", show_dialog, NULL);
  g_signal_connect(model, "changed", freeze, NULL);
  g_signal_connect(model, "changed", call_synchronously, NULL);
  g_signal_emit_by_name(model, "changed");
}
