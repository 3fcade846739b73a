/*
 * One thread disconnects a handler and frees its data while another thread is
 * inside that handler.
 *
 * Stock GLib 2.74.6 and 2.90.0: the disconnect returns at once and the
 * handler goes on with the released buffer (prints "yes"). Nothing is logged.
 *
 * Right outcome: the plain disconnect must still not wait, because callers
 * may hold a lock that the handler needs. Under `gsignal check`, the overlap is
 * reported with both threads. A disconnect that waits would print "no".
 */
#include <glib-object.h>
#include <stdio.h>

static guint packet_signal;
static gint handler_entered, buffer_released, used_after_release;

static void on_packet(GObject* source, gpointer data) {
  g_atomic_int_set(&handler_entered, 1);
  /* Stay busy until the owner releases the buffer, or for half a second. */
  for (int i = 0; i < 500 && !g_atomic_int_get(&buffer_released); i++)
    g_usleep(1000);
  if (g_atomic_int_get(&buffer_released))
    g_atomic_int_set(&used_after_release, 1);
}

static gpointer emit_packet(gpointer source) {
  g_signal_emit(source, packet_signal, 0);
  return NULL;
}

int main(void) {
  GType source_type = g_type_register_static_simple(G_TYPE_OBJECT, "Source", sizeof(GObjectClass),
                                                    NULL, sizeof(GObject), NULL, 0);
  packet_signal =
      g_signal_new("packet", source_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  GObject* source = g_object_new(source_type, NULL);
  gulong id = g_signal_connect(source, "packet", G_CALLBACK(on_packet), NULL);
  GThread* worker = g_thread_new("worker", emit_packet, source);

  for (int i = 0; i < 2000 && !g_atomic_int_get(&handler_entered); i++)
    g_usleep(1000);
  g_signal_handler_disconnect(source, id);
  g_atomic_int_set(&buffer_released, 1); /* stands for free () */
  g_thread_join(worker);

  printf("handler still running after disconnect returned: %s\n",
         used_after_release ? "yes" : "no");
  g_object_unref(source);
  return 0;
}
