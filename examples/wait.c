/* Free a handler's data while another thread emits: disconnect and wait first. */
#include <gsignal/gsignal.h>

static gint entered;

static void on_packet(GObject* socket G_GNUC_UNUSED, GString* log) {
  g_atomic_int_set(&entered, TRUE);
  g_usleep(50 * G_TIME_SPAN_MILLISECOND);
  g_string_append(log, "one packet");
}

static gpointer receive(gpointer socket) {
  g_signal_emit_by_name(socket, "packet");
  return NULL;
}

int main(void) {
  g_signal_new("packet", G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_autoptr(GObject) socket = g_object_new(G_TYPE_OBJECT, NULL);
  GString* log = g_string_new(NULL);
  gulong id = g_signal_connect(socket, "packet", G_CALLBACK(on_packet), log);

  GThread* worker = g_thread_new("worker", receive, socket);
  while (!g_atomic_int_get(&entered))
    g_thread_yield();

  g_autoptr(GError) error = NULL;
  if (!gsignal_handler_disconnect_and_wait(socket, id, &error)) {
    g_printerr("The log may still be in use: %s\n", error->message);
    return 1;
  }
  g_print("The log holds %s\n", log->str);
  g_string_free(log, TRUE);

  g_thread_join(worker);
  return 0;
}
