/*
 * A handler outlives the object given to it as user data.
 *
 * Stock GLib 2.74.6 and 2.90.0: the handler is called once with the address
 * of the finalized view. Nothing is logged.
 *
 * Right outcome: under `gsignal check`, a report that names the signal, the
 * callback, the place of the connect and the place where the view died,
 * before the late call. Otherwise, the same as stock.
 */
#include <glib-object.h>
#include <stdio.h>

static gboolean view_is_gone;
static int late_calls;

static void on_view_finalized(gpointer data, GObject* old_address) { view_is_gone = TRUE; }

/* Real code would read from view here. This one only counts, so that the
 * result does not depend on what the allocator did with the memory. */
static void on_model_changed(GObject* model, gpointer view) {
  if (view_is_gone)
    late_calls++;
}

int main(void) {
  GType model_type = g_type_register_static_simple(G_TYPE_OBJECT, "Model", sizeof(GObjectClass),
                                                   NULL, sizeof(GObject), NULL, 0);
  guint changed =
      g_signal_new("changed", model_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  GObject* model = g_object_new(model_type, NULL);
  GObject* view = g_object_new(G_TYPE_OBJECT, NULL);

  g_object_weak_ref(view, on_view_finalized, NULL);
  g_signal_connect(model, "changed", G_CALLBACK(on_model_changed), view);
  g_signal_emit(model, changed, 0);

  g_object_unref(view); /* the mistake: nothing disconnects */
  g_signal_emit(model, changed, 0);

  printf("calls with a finalized view: %d\n", late_calls);
  g_object_unref(model);
  return 0;
}
