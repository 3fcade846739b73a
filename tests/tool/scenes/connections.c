// What is connected, and by which name: handler-growth, bad-handler-id, unknown-signal and
// dead-detail.

#include "scene.h"

SCENE(handlers_pile_up) {
  g_autoptr(GObject) model = new_model();
  gulong id = 0;
  for (int i = 0; i < 100; i++) {
    if (!faulty)
      g_clear_signal_handler(&id, model);
    id = g_signal_connect(model, "changed", count_call, NULL);  // piled
  }
}

SCENE(tied_handlers_pile_up) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GObject) view = new_object();
  for (int i = 0; i < 100; i++) {
    g_autoptr(GObject) passing = new_object();
    g_signal_connect_object(model, "changed", count_call, faulty ? view : passing, 0);
  }
}

SCENE(many_handlers_differ) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GPtrArray) others = g_ptr_array_new_with_free_func(g_object_unref);
  for (int i = 0; i < 200; i++) {
    g_autofree char* detailed = g_strdup_printf("changed::key%d", i);
    g_signal_connect(model, detailed, count_call, NULL);
    g_signal_connect(model, "changed", count_call, GINT_TO_POINTER(i));
    g_ptr_array_add(others, new_model());
    g_signal_connect(others->pdata[i], "changed", count_call, NULL);
  }
}

SCENE(ids_go_stale) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GObject) other = new_model();
  GObject* view = new_object();
  GClosure* closure = g_cclosure_new(count_call, NULL, NULL);
  const gulong first = g_signal_connect(model, "changed", count_call, NULL);  // id-connected
  const gulong ids[] = {first,
                        g_signal_connect(model, "moved", count_call, other),
                        g_signal_connect_closure(model, "saved", closure, FALSE),
                        g_signal_connect_object(model, "scaled", count_call, view, 0),
                        g_signal_connect(model, "child-added", count_call, NULL),
                        4000};
  g_signal_handler_block(faulty ? other : model, first);  // id-misused
  g_signal_handler_disconnect(model, first);              // id-removed
  g_signal_handlers_disconnect_by_data(model, other);
  g_closure_invalidate(closure);
  g_object_unref(view);
  g_object_run_dispose(model);
  for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
    if (faulty || g_signal_handler_is_connected(model, ids[i]))
      g_signal_handler_disconnect(model, ids[i]);  // id-reused
  }
}

SCENE(id_is_unset_or_unblocked_twice) {
  g_autoptr(GObject) model = new_model();
  const gulong id = g_signal_connect(model, "changed", count_call, NULL);
  g_signal_handler_block(model, faulty ? 0 : id);
  g_signal_handler_unblock(model, id);  // not-blocked
}

SCENE(id_went_long_ago) {
  g_autoptr(GObject) model = new_model();
  gulong id = g_signal_connect(model, "moved", count_call, NULL);
  g_signal_handler_disconnect(model, id);  // id-removed-early
  for (int i = 0; i < 20000; i++)
    g_signal_handler_disconnect(model, g_signal_connect(model, "changed", count_call, NULL));
  if (!faulty)
    id = 0;
  g_clear_signal_handler(&id, model);
}

SCENE(names_are_misspelled) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, faulty ? "chnaged" : "changed", count_call, NULL);  // misspelled
  g_signal_connect(model, faulty ? "font_size" : "notify::font-size", count_call, NULL);
  g_signal_emit_by_name(model, faulty ? "child-add" : "child_added", NULL);
}

SCENE(names_are_only_looked_up) {
  g_type_class_ref(model_get_type());
  guint id = g_signal_lookup("clicked", model_get_type());
  GQuark detail = 0;
  g_assert_false(id != 0 || g_signal_parse_name("clicked", model_get_type(), &id, &detail, FALSE));
}

SCENE(names_are_hostile) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "notify::\33[2J\"\\\n\xff<&>\u202e\u00e9", count_call, NULL);
  g_signal_connect(model, "changed", count_call, NULL);
}

SCENE(details_are_misspelled) {
  g_autoptr(GObject) model = new_model();
  const char* name = faulty ? "notify::font_size" : "notify::font-size";
  g_signal_connect(model, name, count_call, NULL);  // underscore
  g_signal_connect(model, faulty ? "notify::titel" : "changed::titel", count_call, NULL);
  g_object_set(model, "font_size", 1, NULL);
}

static void base_init(GTypeInstance* instance, gpointer klass) {
  g_signal_connect(instance, "notify::depth", count_call, NULL);
}

static void derived_class_init(gpointer klass, gpointer data) { install_number(klass, "depth"); }

SCENE(detail_belongs_to_a_subclass) {
  const GType base = new_type(G_TYPE_OBJECT, "Base", NULL, base_init);
  const GType derived = new_type(base, "Derived", derived_class_init, NULL);
  g_object_unref(g_object_new(derived, NULL));
  g_object_unref(g_object_new(faulty ? base : derived, NULL));
}

SCENE(property_comes_later) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "notify::depth", count_call, NULL);
  if (!faulty)
    install_number(G_OBJECT_GET_CLASS(model), "depth");
}
