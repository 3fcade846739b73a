/* Makes the first call of a signal function while another thread is inside a class_init, which is
 * about to make its own. */
#include "steps.h"

static int is_in_class_init;

static void slow_class_init(G_GNUC_UNUSED gpointer class, G_GNUC_UNUSED gpointer data) {
  g_atomic_int_set(&is_in_class_init, TRUE);
  g_usleep(G_USEC_PER_SEC / 10);
  g_signal_name(1);
}

static gpointer init_slow_class(G_GNUC_UNUSED gpointer data) {
  return g_type_class_ref(g_type_register_static_simple(G_TYPE_OBJECT, "Slow", sizeof(GObjectClass),
                                                        slow_class_init, sizeof(GObject), NULL, 0));
}

void step_call_beside_class_init(void) {
  GThread* thread = g_thread_new(NULL, init_slow_class, NULL);
  while (!g_atomic_int_get(&is_in_class_init))
    g_thread_yield();
  g_signal_name(1);
  g_thread_join(thread);
}
