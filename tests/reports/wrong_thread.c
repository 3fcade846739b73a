/*
 * A handler meant for the main loop's thread is called by an emission on a
 * worker thread.
 *
 * Stock GLib 2.74.6 and 2.90.0: one call on the main thread and one on the
 * worker. Nothing is logged.
 *
 * Right outcome: the same calls by default, since this is legal and often
 * intended. For a type declared as bound to the main thread, a report that
 * names both threads. A queued connection would make both calls on the main
 * thread.
 */
#include <glib-object.h>
#include <stdio.h>

static guint progress_signal;
static GThread* main_thread;
static int calls_on_main, calls_elsewhere;

/* Stands for a handler that updates a widget. */
static void on_progress(GObject* download, int percent, gpointer data) {
  if (g_thread_self() == main_thread)
    calls_on_main++;
  else
    calls_elsewhere++;
}

static gpointer run_download(gpointer download) {
  g_signal_emit(download, progress_signal, 0, 100);
  return NULL;
}

int main(void) {
  GType download_type = g_type_register_static_simple(
      G_TYPE_OBJECT, "Download", sizeof(GObjectClass), NULL, sizeof(GObject), NULL, 0);
  progress_signal = g_signal_new("progress", download_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 1, G_TYPE_INT);
  GObject* download = g_object_new(download_type, NULL);

  main_thread = g_thread_self();
  g_main_context_acquire(NULL); /* as a running main loop would */
  g_signal_connect(download, "progress", G_CALLBACK(on_progress), NULL);
  g_signal_emit(download, progress_signal, 0, 0);
  g_thread_join(g_thread_new("worker", run_download, download));
  while (g_main_context_iteration(NULL, FALSE))
    ;
  g_main_context_release(NULL);

  printf("calls on the main thread: %d, on another thread: %d\n", calls_on_main, calls_elsewhere);
  g_object_unref(download);
  return 0;
}
