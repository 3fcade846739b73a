// Commits the fault that its argument names, in a signal handler and on memory from GLib, as the
// engine would. A tool that lets one pass is set up so that it would miss the engine's too.
#include <glib-object.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

static volatile int* block;
static atomic_int has_written;  // Relaxed, so that it orders nothing.

static void* write_block(void* unused) {
  *block = 1;
  atomic_store_explicit(&has_written, 1, memory_order_relaxed);
  return unused;
}

static void beside_a_writer(void (*action)(void)) {
  pthread_t writer;
  pthread_create(&writer, NULL, write_block, NULL);
  while (!atomic_load_explicit(&has_written, memory_order_relaxed))
    sched_yield();
  action();
  pthread_join(writer, NULL);
}

static void overwrite_block(void) { *block = 2; }

static void free_block(void) { g_free((gpointer)block); }

static void commit(const char* fault) {
  block = g_new0(int, 1);
  if (g_str_equal(fault, "race")) {
    beside_a_writer(overwrite_block);
  } else if (g_str_equal(fault, "race-with-free")) {
    beside_a_writer(free_block);
  } else if (g_str_equal(fault, "use-after-free")) {
    free_block();
    overwrite_block();
  } else if (g_str_equal(fault, "overflow")) {
    *block = G_MAXINT;
    *block = *block + 1;
  } else if (g_str_equal(fault, "leak")) {
    for (int i = 0; i < 100; ++i)
      block = g_new0(int, 1);
  }
}

int main(int argc, char** argv) {
  g_return_val_if_fail(argc == 2, 2);
  g_signal_new("go", G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_autoptr(GObject) object = g_object_new(G_TYPE_OBJECT, NULL);
  g_signal_connect_swapped(object, "go", G_CALLBACK(commit), argv[1]);
  g_signal_emit_by_name(object, "go");
  return 0;
}
