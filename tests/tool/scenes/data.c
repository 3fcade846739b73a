// Handlers and the lifetime of their data: dead-user-data and self-reference.

#include "scene.h"

static void on_changed(GObject* model, gpointer view) { count_call(); }  // on_changed

SCENE(view_dies) {
  g_autoptr(GObject) model = new_model();
  GObject* view = new_object();
  if (faulty)
    g_signal_connect(model, "changed", G_CALLBACK(on_changed), view);  // view-connected
  else
    g_signal_connect_object(model, "changed", G_CALLBACK(on_changed), view, 0);
  g_signal_emit_by_name(model, "changed");
  g_object_unref(view);  // view-died
  for (int i = 0; i < 3; i++)
    g_signal_emit_by_name(model, "changed");  // view-emitted
}

SCENE(swapped_view_dies) {
  g_autoptr(GObject) model = new_model();
  GObject* view = new_object();
  g_signal_connect_swapped(model, "notify::title", count_call, view);
  if (!faulty)
    g_signal_handlers_disconnect_by_data(model, view);
  g_object_unref(view);
  g_object_set(model, "title", 1, NULL);
}

SCENE(closure_view_dies) {
  g_autoptr(GObject) model = new_model();
  GObject* view = new_object();
  GClosure* closure = g_cclosure_new(G_CALLBACK(on_changed), view, NULL);
  g_closure_set_marshal(closure, g_cclosure_marshal_generic);
  if (!faulty)
    g_object_watch_closure(view, closure);
  g_signal_connect_closure(model, "changed", closure, FALSE);
  g_object_unref(view);
  g_signal_emit_by_name(model, "changed");
}

static void release(gpointer object, GClosure* closure) { g_object_unref(object); }

static gpointer drop_view(gpointer view) {
  g_object_unref(view);
  return NULL;
}

SCENE(view_dies_on_another_thread) {
  g_autoptr(GObject) model = new_model();
  GObject* view = new_object();
  g_signal_connect_data(model, "changed", G_CALLBACK(on_changed),
                        faulty ? view : g_object_ref(view), faulty ? NULL : release, 0);
  g_thread_join(g_thread_new("dropper", drop_view, view));
  g_signal_emit_by_name(model, "changed");
}

// Each view leaves a handler that is never called again, and the next takes its address.
SCENE(address_is_reused) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GHashTable) addresses = g_hash_table_new(NULL, NULL);
  // Nothing else has this size, so nothing else takes the address.
  const GType type = g_type_register_static_simple(G_TYPE_OBJECT, "View", sizeof(GObjectClass),
                                                   NULL, 900, NULL, 0);
  for (int i = 0; i < 20; i++) {
    GObject* view = g_object_new(type, NULL);
    const gulong id = g_signal_connect(model, "changed", G_CALLBACK(on_changed), view);
    g_signal_emit_by_name(model, "changed");
    if (!faulty || i > 0)
      g_signal_handler_block(model, id);
    g_hash_table_add(addresses, view);
    g_object_unref(view);
  }
  g_assert_cmpuint(g_hash_table_size(addresses), <, 20);
}

static GObject* last_words;

static void finalize_with_last_words(GObject* view) {
  g_signal_emit_by_name(last_words, "changed");
  g_signal_handlers_disconnect_by_data(last_words, view);
  G_OBJECT_CLASS(g_type_class_peek(G_TYPE_OBJECT))->finalize(view);
}

static void view_class_init(gpointer klass, gpointer data) {
  G_OBJECT_CLASS(klass)->finalize = finalize_with_last_words;
}

SCENE(view_is_disposed_and_finalizing) {
  g_autoptr(GObject) model = last_words = new_model();
  GObject* view = g_object_new(new_type(G_TYPE_OBJECT, "View", view_class_init, NULL), NULL);
  g_signal_connect(model, "changed", G_CALLBACK(on_changed), view);
  g_object_run_dispose(view);
  g_signal_emit_by_name(model, "changed");
  g_object_unref(view);
}

static void dispose_alone(GObject* view) {}

static void careless_class_init(gpointer klass, gpointer data) {
  G_OBJECT_CLASS(klass)->dispose = dispose_alone;
}

SCENE(view_does_not_chain_up) {
  g_autoptr(GObject) model = new_model();
  GObject* view = g_object_new(new_type(G_TYPE_OBJECT, "View", careless_class_init, NULL), NULL);
  g_signal_connect(model, "changed", G_CALLBACK(on_changed), view);
  if (faulty)
    g_object_unref(view);  // careless-died
  g_signal_emit_by_name(model, "changed");
}

static void unref_notifier(GObject* model, const char* signal) {
  g_signal_connect_data(model, signal, count_call, g_object_ref(model),  // held
                        (GClosureNotify)(GCallback)g_object_unref, 0);
}

SCENE(sweep_drops_the_last_reference) {
  GObject* model = new_model();
  unref_notifier(model, "changed");
  g_object_unref(model);
  g_signal_handlers_destroy(model);
}

SCENE(model_holds_itself) {
  GObject* model = new_model();
  unref_notifier(model, "changed");
  unref_notifier(model, "moved");
  if (!faulty)
    g_object_run_dispose(model);
  g_object_unref(model);
}

SCENE(model_holds_itself_through_a_wrapper) {
  GObject* model = new_model();
  g_signal_connect_closure(model, "changed",
                           g_cclosure_new(count_call, g_object_ref(model), release), FALSE);
  if (faulty)
    g_object_unref(model);  // Otherwise the program still owns it at exit.
}

static void only_count(gpointer data, GClosure* closure) { count_call(); }

typedef struct {
  GObject parent;
  GObject* part;
} Owner;

static void release_part(gpointer owner, GClosure* closure) {
  g_object_unref(((Owner*)owner)->part);
}

SCENE(model_is_its_own_data_without_a_reference) {
  const GType type = g_type_register_static_simple(G_TYPE_OBJECT, "Owner", sizeof(GObjectClass),
                                                   NULL, sizeof(Owner), NULL, 0);
  Owner* owner = g_object_new(type, NULL);
  owner->part = new_object();
  g_signal_connect_data(owner, "notify", count_call, owner, release_part, 0);
  GObject* model = new_model();
  g_signal_connect_data(model, "changed", count_call, model, only_count, 0);
  g_signal_connect(new_model(), "changed", count_call, NULL);
}

static GObject* helper;
GObject* application;

__attribute__((noinline)) static GObject* get_helper(void) { return helper; }

static void drop_helper(gpointer self, GClosure* closure) { g_object_unref(get_helper()); }

SCENE(notifier_drops_another_object) {
  application = new_model();
  helper = new_object();
  g_signal_connect_data(application, "changed", count_call, application, drop_helper, 0);
}

static void release_with_care(gpointer object, GClosure* closure) {
  if (object == NULL)
    return;
  count_call();
  g_object_unref(G_OBJECT(object));
}

SCENE(model_holds_itself_through_a_cast) {
  application = new_model();
  g_signal_connect_data(application, "changed", count_call, g_object_ref(application),
                        release_with_care, 0);
  if (faulty)
    g_clear_object(&application);
}
