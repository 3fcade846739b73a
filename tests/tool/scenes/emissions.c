// Where and how deep emissions run: emission-cycle, disconnect-while-running and wrong-thread.

#include <gsignal/gsignal.h>
#include <setjmp.h>

#include "scene.h"

static void push_other(GObject* model, int position, gpointer other) {
  count_call();
  if (position > 0)
    g_signal_emit_by_name(other, "moved", position - 1);  // pushed
}

SCENE(models_push_each_other) {
  g_autoptr(GObject) left = new_model();
  g_autoptr(GObject) right = new_model();
  g_signal_connect(left, "moved", G_CALLBACK(push_other), right);
  g_signal_connect(right, "moved", G_CALLBACK(push_other), left);
  g_signal_emit_by_name(left, "moved", faulty ? 999 : 197);  // Each nests 500 deep, or 99.
}

SCENE(long_chain_is_no_cycle) {
  GObject* models[300] = {new_model()};
  for (gsize i = 1; i < G_N_ELEMENTS(models); i++) {
    models[i] = new_model();
    g_signal_connect(models[i - 1], "moved", G_CALLBACK(push_other), models[i]);
  }
  g_signal_emit_by_name(models[0], "moved", 1000);
}

static jmp_buf way_out;

static void jump_out(void) {
  count_call();
  longjmp(way_out, 1);
}

SCENE(handlers_jump_out) {
  GObject* model = new_model();
  g_signal_connect(model, "changed", jump_out, NULL);
  for (volatile int i = 0; i < 150; i++) {
    if (setjmp(way_out) == 0)
      g_signal_emit_by_name(model, "changed");
  }
}

static gint is_inside;
static gint must_stay;

// Returns once it has been disconnected, and may go.
static void linger(GObject* model, const gulong* id) {
  g_atomic_int_set(&is_inside, TRUE);
  while (g_signal_handler_is_connected(model, *id) || g_atomic_int_get(&must_stay))
    g_usleep(1000);
}

static gpointer emit_changed(gpointer model) {
  g_signal_emit_by_name(model, "changed");  // worker-emitted
  return NULL;
}

static GThread* start_lingering(GObject* model) {
  GThread* worker = g_thread_new("worker", emit_changed, model);
  while (!g_atomic_int_get(&is_inside))
    g_usleep(1000);
  return worker;
}

static void forget(gpointer data, GClosure* closure) {}

SCENE(disconnect_overlaps) {
  g_autoptr(GObject) model = new_model();
  gulong id = 0;
  id = g_signal_connect_data(model, "changed", G_CALLBACK(linger), &id, faulty ? NULL : forget, 0);
  GThread* worker = start_lingering(model);
  g_atomic_int_set(&must_stay, TRUE);
  g_signal_handler_disconnect(model, id);  // overlapped
  g_atomic_int_set(&must_stay, FALSE);
  g_thread_join(worker);
}

SCENE(disconnect_waits) {
  g_autoptr(GObject) model = new_model();
  gulong id = 0;
  id = g_signal_connect(model, "changed", G_CALLBACK(linger), &id);
  GThread* worker = start_lingering(model);
  if (faulty)
    g_signal_handlers_disconnect_by_data(model, &id);
  else
    gsignal_handler_disconnect_and_wait(model, id, NULL);
  g_thread_join(worker);
}

static void disconnect_self(GObject* model, gulong* id) { g_clear_signal_handler(id, model); }

SCENE(handler_disconnects_itself) {
  g_autoptr(GObject) model = new_model();
  gulong id = 0;
  id = g_signal_connect(model, "changed", G_CALLBACK(disconnect_self), &id);
  g_thread_join(g_thread_new("worker", emit_changed, model));
}

SCENE(worker_emits) {
  g_autoptr(GObject) model = g_object_new(new_type(model_get_type(), "Panel", NULL, NULL), NULL);
  g_autoptr(GObject) free_model = new_model();
  g_signal_connect(model, "changed", count_call, NULL);
  g_signal_emit_by_name(model, "changed");  // main-emitted
  g_thread_join(g_thread_new("worker", emit_changed, faulty ? model : free_model));
}

static void on_moved_later(GObject* model, int position, gpointer view) { count_call(); }

SCENE(queued_view_dies) {
  g_autoptr(GObject) model = new_model();
  GObject* view = new_object();
  const gulong id = gsignal_connect_queued(model, "moved", G_CALLBACK(on_moved_later), view, NULL,
                                           NULL, (GsignalQueueFlags)0);
  if (!faulty)
    g_signal_handler_disconnect(model, id);
  g_object_unref(view);
  g_signal_emit_by_name(model, "moved", 1);
  g_main_context_iteration(NULL, FALSE);
}
