/* Hear a worker's progress on the main thread, skipping what is already out of date. */
#include <gsignal/gsignal.h>

static void on_progress(GObject* download G_GNUC_UNUSED, int percent, GMainLoop* loop) {
  g_print("%d%% on %s\n", percent, g_main_context_is_owner(NULL) ? "the main thread" : "a worker");
  if (percent == 100)
    g_main_loop_quit(loop);
}

static gpointer fetch(gpointer download) {
  for (int percent = 1; percent <= 100; percent++)
    g_signal_emit_by_name(download, "progress", percent);
  return NULL;
}

int main(void) {
  g_signal_new("progress", G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_INT);
  g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
  g_autoptr(GObject) download = g_object_new(G_TYPE_OBJECT, NULL);
  gsignal_connect_queued(download, "progress", G_CALLBACK(on_progress), loop, NULL,
                         g_main_loop_get_context(loop), GSIGNAL_QUEUE_LATEST);

  GThread* worker = g_thread_new("worker", fetch, download);
  g_main_loop_run(loop);
  g_thread_join(worker);
  return 0;
}
