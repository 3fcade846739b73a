/*
 * Two handlers emit each other's signal without end.
 *
 * Stock GLib 2.74.6 and 2.90.0: the 8 MiB stack overflows (depth 10274 on
 * 2.74.6, 8317 on 2.90.0) with no message from GLib. The program catches the
 * SIGSEGV and exits 1.
 *
 * Right outcome: a report, well before the overflow, that shows the repeating
 * cycle once: both instances, the signal and the callback.
 */
#include <glib-object.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static guint moved_signal;
static volatile int depth;

/* Each slider pushes the other one step further, so they never agree. */
static void on_slider_moved(GObject* slider, int position, gpointer other_slider) {
  depth++;
  g_signal_emit(other_slider, moved_signal, 0, position + 1);
}

static void on_stack_overflow(int number) {
  char text[64];
  int length = snprintf(text, sizeof text, "stack overflow at depth %d\n", depth);
  _exit(write(STDOUT_FILENO, text, length) < 0 ? 2 : 1);
}

static void* move_slider(void* slider) {
  static char spare_stack[1 << 16];
  stack_t spare = {.ss_sp = spare_stack, .ss_size = sizeof spare_stack};
  struct sigaction action = {.sa_handler = on_stack_overflow, .sa_flags = SA_ONSTACK};

  sigaltstack(&spare, NULL);
  sigaction(SIGSEGV, &action, NULL);
  g_signal_emit(slider, moved_signal, 0, 0);
  return NULL;
}

int main(void) {
  GType slider_type = g_type_register_static_simple(G_TYPE_OBJECT, "Slider", sizeof(GObjectClass),
                                                    NULL, sizeof(GObject), NULL, 0);
  moved_signal = g_signal_new("moved", slider_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 1, G_TYPE_INT);
  GObject* left = g_object_new(slider_type, NULL);
  GObject* right = g_object_new(slider_type, NULL);
  pthread_attr_t attributes;
  pthread_t thread;

  g_signal_connect(left, "moved", G_CALLBACK(on_slider_moved), right);
  g_signal_connect(right, "moved", G_CALLBACK(on_slider_moved), left);

  /* A fixed 8 MiB stack keeps the run bounded whatever ulimit -s says. */
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 8 << 20);
  pthread_create(&thread, &attributes, move_slider, left);
  pthread_join(thread, NULL);

  printf("recursion ended at depth %d\n", depth);
  g_object_unref(left);
  g_object_unref(right);
  return 0;
}
