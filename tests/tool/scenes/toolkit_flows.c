// The scenes of flows.c that need GTK 4, GIO or GStreamer, and their dead details.

#include <gst/gst.h>
#include <gtk/gtk.h>

#include "scene.h"

static gboolean show_result(gpointer label) {
  gtk_label_set_text(label, "done");  // widget-touched
  return G_SOURCE_REMOVE;
}

static gpointer finish_directly(gpointer label) { return GINT_TO_POINTER(show_result(label)); }

static gpointer finish_later(gpointer label) {
  return GUINT_TO_POINTER(g_idle_add(show_result, label));
}

static gpointer show_label(gpointer work) {
  gtk_init();
  GtkWidget* window = gtk_window_new();
  GtkWidget* label = gtk_label_new("");
  gtk_window_set_child(GTK_WINDOW(window), label);
  gtk_window_present(GTK_WINDOW(window));
  g_thread_join(g_thread_new("worker", (GThreadFunc)work, label));
  while (*gtk_label_get_text(GTK_LABEL(label)) == '\0')
    g_main_context_iteration(NULL, TRUE);
  return NULL;
}

SCENE(worker_sets_label) { show_label(faulty ? finish_directly : finish_later); }

SCENE(gtk_has_a_thread_of_its_own) {
  g_thread_join(g_thread_new("gtk", show_label, faulty ? finish_directly : finish_later));
}

static gboolean add_one(GBinding* binding, const GValue* from, GValue* to, gpointer data) {
  g_value_set_double(to, g_value_get_double(from) + 1);
  return g_value_get_double(to) < 2000;  // Otherwise the scene would never end.
}

SCENE(bindings_chase_each_other) {
  GtkAdjustment* a = gtk_adjustment_new(0, 0, 2000, 1, 1, 0);
  GtkAdjustment* b = gtk_adjustment_new(0, 0, 2000, 1, 1, 0);
  const GBindingFlags flags = faulty ? G_BINDING_DEFAULT : G_BINDING_BIDIRECTIONAL;
  g_object_bind_property_full(a, "value", b, "value", flags, add_one, NULL, NULL, NULL);  // bound
  if (faulty)
    g_object_bind_property_full(b, "value", a, "value", flags, add_one, NULL, NULL, NULL);
  gtk_adjustment_set_value(a, 1);
}

SCENE(action_quits_loop) {
  g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
  g_autoptr(GSimpleAction) quit = g_simple_action_new("quit", NULL);
  g_signal_connect_data(quit, "activate", G_CALLBACK(g_main_loop_quit), loop, NULL,
                        faulty ? 0 : G_CONNECT_SWAPPED);
}

SCENE(action_clears_search) {
  g_autoptr(GtkStringFilter) filter = gtk_string_filter_new(NULL);
  g_autoptr(GSimpleAction) action = g_simple_action_new("search", NULL);
  g_signal_connect_data(action, "activate", G_CALLBACK(gtk_string_filter_set_search), filter, NULL,
                        faulty ? 0 : G_CONNECT_SWAPPED);
}

static gboolean cancel(gpointer cancellable) {
  g_cancellable_cancel(cancellable);
  g_cancellable_reset(cancellable);
  return G_SOURCE_REMOVE;
}

static gboolean post(gpointer bus) {
  gst_bus_post(bus, gst_message_new_eos(NULL));
  return G_SOURCE_REMOVE;
}

static gpointer cancel_and_post(gpointer bus) {
  cancel(g_object_get_data(bus, "cancellable"));
  return GINT_TO_POINTER(post(bus));
}

static void on_either_thread(void) { count_call(); }

SCENE(threads_by_design) {
  gst_init(NULL, NULL);
  g_autoptr(GstBus) bus = gst_bus_new();
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_object_set_data(G_OBJECT(bus), "cancellable", cancellable);
  gst_bus_enable_sync_message_emission(bus);
  g_signal_connect(bus, "sync-message", on_either_thread, NULL);
  g_signal_connect(cancellable, "cancelled", on_either_thread, NULL);
  g_idle_add(cancel, cancellable);
  g_idle_add(post, bus);
  g_main_context_iteration(NULL, FALSE);
  g_thread_join(g_thread_new("worker", cancel_and_post, bus));
}

SCENE(details_are_misspelled) {
  gst_init(NULL, NULL);
  g_autoptr(GstBus) bus = gst_bus_new();
  g_autoptr(GstElement) bin = gst_bin_new(NULL);
  g_autoptr(GSettings) settings = g_settings_new("org.gtk.gtk4.Settings.FileChooser");
  const char* message = faulty ? "message::state_changed" : "message::state-changed";
  g_signal_connect(bus, message, count_call, NULL);  // bus-detail
  g_signal_connect(settings, faulty ? "changed::show-hiden" : "changed::show-hidden", count_call,
                   NULL);
  g_signal_connect(bin, faulty ? "deep-notify::last_message" : "deep-notify::last-message",
                   count_call, NULL);
}

SCENE(every_message_type_is_heard) {
  gst_init(NULL, NULL);
  g_autoptr(GstBus) bus = gst_bus_new();
  for (guint i = 0; i < 64; i++) {
    const guint type = i < 31 ? 1U << i : (guint)GST_MESSAGE_EXTENDED + i - 31;
    g_autofree char* name =
        g_strconcat("message::", gst_message_type_get_name((GstMessageType)type), NULL);
    g_signal_connect(bus, name, count_call, GUINT_TO_POINTER(i));
  }
}
