// Known amounts of work, for profile and census.

#include <stdio.h>

#include "scene.h"

static void sleep_briefly(void) { g_usleep(20000); }

static void move_twice(GObject* model) {
  g_signal_emit_by_name(model, "moved", 1);
  g_signal_emit_by_name(model, "moved", 2);
}

static gboolean watch(GSignalInvocationHint* hint, guint count, const GValue* values,
                      gpointer data) {
  return TRUE;
}

SCENE(known_work) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", G_CALLBACK(move_twice), NULL);
  g_signal_connect(model, "moved", count_call, NULL);
  g_signal_handler_block(model, g_signal_connect(model, "moved", sleep_briefly, NULL));
  g_signal_connect(model, "notify::title", count_call, NULL);
  g_signal_add_emission_hook(g_signal_lookup("child-added", model_get_type()), 0, watch, NULL,
                             NULL);
  for (int i = 0; i < 10; i++) {
    g_signal_emit_by_name(model, "changed");
    g_signal_emit_by_name(model, "scaled", 1.0, (gint64)0);
    g_object_set(model, i < 7 ? "title" : "font-size", i, NULL);
  }
  g_signal_emit_by_name(model, "child-added", model);
  g_signal_emit_by_name(model, "saved");
}

SCENE(slow_inner_handler) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", G_CALLBACK(move_twice), NULL);
  g_signal_connect(model, "moved", sleep_briefly, NULL);
  g_signal_emit_by_name(model, "changed");
}

static gpointer emit_often(gpointer model) {
  for (int i = 0; i < 10000; i++)
    g_signal_emit_by_name(model, "moved", i);
  return NULL;
}

SCENE(four_threads_emit) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "moved", count_call, NULL);
  GThread* threads[4];
  for (int i = 0; i < 4; i++)
    threads[i] = g_thread_new("emitter", emit_often, model);
  for (int i = 0; i < 4; i++)
    g_thread_join(threads[i]);
}

static void notify_other(GObject* model, gpointer property) {
  g_signal_emit(model, g_signal_lookup("notify", G_TYPE_OBJECT),
                g_quark_from_string("\33[2J\"\\\n\xff<&>\u202e\u00e9"), property);
}

SCENE(hostile_detail_is_emitted) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", G_CALLBACK(notify_other),
                   g_object_class_find_property(G_OBJECT_GET_CLASS(model), "title"));
  g_signal_connect(model, "notify", count_call, NULL);
  g_signal_emit_by_name(model, "changed");
}

static void on_tick(void) { count_call(); }

// Leaks a handler for each line of its input, among many that stay and one that has gone.
SCENE(slow_leak) {
  GObject* model = new_model();
  g_signal_handler_disconnect(model, g_signal_connect(model, "saved", count_call, NULL));
  for (int i = 0; i < 500; i++)
    g_signal_connect(model, "moved", count_call, GINT_TO_POINTER(i));
  for (int tick = 1; getchar() == '\n'; tick++) {
    GClosure* closure = g_cclosure_new(on_tick, GINT_TO_POINTER(tick), NULL);
    g_signal_connect_closure(model, "changed", closure, FALSE);  // leaked
  }
}

static long resident_pages(void) {
  g_autofree char* sizes = NULL;
  g_assert_true(g_file_get_contents("/proc/self/statm", &sizes, NULL, NULL));
  return strtol(strchr(sizes, ' '), NULL, 10);
}

static void come_and_go(GObject* model, int rounds) {
  for (int i = 0; i < rounds; i++) {
    g_autoptr(GObject) view = new_model();
    const gulong id = g_signal_connect(model, "changed", count_call, view);
    g_signal_connect(view, "moved", count_call, GINT_TO_POINTER(i));
    g_signal_emit_by_name(model, "changed");
    g_signal_handler_disconnect(model, id);
  }
}

SCENE(handlers_come_and_go) {
  g_autoptr(GObject) model = new_model();
  come_and_go(model, 10000);
  const long before = resident_pages();
  come_and_go(model, 100000);
  printf("%ld more pages\n", resident_pages() - before);
}
