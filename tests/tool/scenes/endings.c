// Programs that crash, abort or are interrupted: ended-in-signal.

#include <gio/gio.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "scene.h"

static volatile int deepest = -1;

static void store(GObject* model, gint position, volatile int* to) { *to = position; }  // stored

static void move_on(GObject* model) {
  g_signal_emit_by_name(model, "moved", 1);  // inner-emitted
  count_call();
}

static void emit_nested(GCallback inner, gpointer data) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", G_CALLBACK(move_on), NULL);  // outer-connected
  g_signal_connect(model, "moved", inner, data);                  // inner-connected
  g_signal_emit_by_name(model, "changed");                        // outer-emitted
}

SCENE(handler_crashes) {
  static int position;
  emit_nested(G_CALLBACK(store), faulty ? NULL : &position);
}

static void call_data(GObject* model, gint position, void (*function)(void)) {
  function();  // called-nothing
  count_call();
}

SCENE(handler_calls_nothing) { emit_nested(G_CALLBACK(call_data), faulty ? NULL : count_call); }

// NOLINTNEXTLINE(misc-no-recursion): that is the fault.
static G_GNUC_NO_INLINE void descend(int depth) {
  volatile char frame[256] = {0};
  if (depth != deepest)
    descend(depth + 1);
  frame[1] = frame[0];
}

static void overflow(void) { descend(0); }

static gpointer overflow_on_thread(gpointer data) {
  emit_nested(overflow, NULL);
  return NULL;
}

SCENE(handler_overflows) {
  deepest = faulty ? -1 : 10;
  g_thread_join(g_thread_new("deep", overflow_on_thread, NULL));
}

static void free_twice(GObject* model, gint position, gpointer block) {
  void (*volatile const dispose_of)(gpointer) = free;
  dispose_of(block);
  dispose_of(block);  // freed-twice
  count_call();
}

SCENE(handler_frees_twice) { emit_nested(G_CALLBACK(free_twice), faulty ? malloc(24) : NULL); }

// glibc keeps freed blocks in a list for each size. This spoils them all.
static void wreck_heap(GObject* model, gint position, gpointer is_faulty) {
  void (*volatile const dispose_of)(gpointer) = free;
  for (gsize size = 16; is_faulty && size <= 1024; size += 16) {
    gsize* blocks[] = {malloc(size), malloc(size)};
    dispose_of(blocks[0]);
    dispose_of(blocks[1]);
    *(volatile gsize*)blocks[1] ^= 1;
  }
  if (is_faulty)
    abort();
}

SCENE(handler_wrecks_the_heap) { emit_nested(G_CALLBACK(wreck_heap), GINT_TO_POINTER(faulty)); }

static void abort_if(gpointer is_faulty, GClosure* closure) {
  if (is_faulty)
    abort();
}

SCENE(notifier_aborts) {
  GObject* model = new_model();
  gpointer data = GINT_TO_POINTER(faulty);
  g_signal_connect_data(model, "changed", count_call, data, abort_if, 0);  // notifier-connected
  g_object_unref(model);                                                   // notifier-released
  count_call();
}

static gboolean is_emitting;

static void finalize_unless_emitting(GObject* stream) {
  if (is_emitting)
    abort();
}

static void stream_class_init(gpointer klass, gpointer data) {
  G_OBJECT_CLASS(klass)->finalize = finalize_unless_emitting;
}

SCENE(emission_finalizes) {
  GObject* stream = g_object_new(new_type(model_get_type(), "Stream", stream_class_init, 0), NULL);
  if (!faulty)
    g_object_ref(stream);
  g_signal_connect(stream, "changed", G_CALLBACK(g_object_unref), NULL);
  is_emitting = TRUE;
  g_signal_emit_by_name(stream, "changed");  // held-last
  is_emitting = FALSE;
}

static void hang(GObject* model, gint position, GAsyncQueue* entered) {
  g_async_queue_push(entered, entered);
  for (;;)
    pause();
}

static gpointer hang_on_thread(gpointer entered) {
  emit_nested(G_CALLBACK(hang), entered);
  return NULL;
}

SCENE(two_threads_are_inside) {
  GAsyncQueue* entered = g_async_queue_new();
  g_thread_new("hanging", hang_on_thread, entered);
  g_async_queue_pop(entered);
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", faulty ? abort : count_call, NULL);
  g_signal_emit_by_name(model, "changed");  // own-emitted
}

static jmp_buf way_out;

static void jump_out(void) { longjmp(way_out, 1); }

SCENE(crash_is_outside) {
  GObject* model = new_model();
  g_signal_connect(model, "changed", jump_out, NULL);
  if (setjmp(way_out) == 0)
    g_signal_emit_by_name(model, "changed");
  store(model, 0, faulty ? NULL : &deepest);
}

static gboolean say_ready(gpointer data) {
  puts("ready");
  fflush(stdout);
  return G_SOURCE_REMOVE;
}

static void block(void) {
  say_ready(NULL);
  for (;;)
    pause();
}

static void run_dialog(void) {
  g_idle_add(say_ready, NULL);
  g_main_loop_run(g_main_loop_new(NULL, FALSE));
}

SCENE(handler_waits) { emit_nested(faulty ? block : run_dialog, NULL); }

SCENE(application_works) {
  GApplication* application = g_application_new(NULL, G_APPLICATION_NON_UNIQUE);
  g_signal_connect(application, "activate", block, NULL);
  g_application_run(application, 0, NULL);
}

static void say_and_die(int number) {
  static const char words[] = "own handler\n";
  if (write(STDOUT_FILENO, words, sizeof words - 1) < 0 || signal(number, SIG_DFL) != say_and_die)
    _exit(1);
}

// As crash reporters do: it takes a signal only if nobody has, and hands it back to the default.
SCENE(program_handles_its_crash) {
  emit_nested(count_call, NULL);
  struct sigaction action;
  for (int number = 1; number < SIGSYS; number++) {
    if (number != SIGPIPE && number != SIGURG &&  // The latter carries inspect's requests.
        (sigaction(number, NULL, &action) != 0 || action.sa_flags & SA_SIGINFO))
      exit(1);
  }
  if (signal(SIGSEGV, say_and_die) != SIG_DFL)
    exit(1);
  handler_crashes(faulty);
}
