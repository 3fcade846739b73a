// How often, where and with what a handler runs: duplicate-handler, emission-cycle by restarts,
// wrong-thread without an option, and swapped-arguments.

#include "scene.h"

static void refresh(GObject* model, gpointer view) { count_call(); }

static void show_page(GObject* model, gulong* id, gboolean forgets) {
  if (!forgets)
    g_clear_signal_handler(id, model);
  *id = g_signal_connect(model, "changed", G_CALLBACK(refresh), id);  // c-twice
}

SCENE(page_is_shown_twice) {
  g_autoptr(GObject) model = new_model();
  gulong id = 0;
  for (int i = 0; i < 2; i++) {
    show_page(model, &id, faulty);
    g_signal_emit_by_name(model, "changed");  // c-twice-emitted
  }
}

SCENE(page_is_shown_often) {
  g_autoptr(GObject) model = new_model();
  gulong id = 0;
  for (int i = 0; i < 40; i++) {
    show_page(model, &id, faulty);
    g_signal_emit_by_name(model, "changed");
  }
}

SCENE(two_places_connect) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", G_CALLBACK(refresh), NULL);  // c-first-place
  g_signal_connect_data(model, "changed", G_CALLBACK(refresh), NULL, NULL,
                        faulty ? 0 : G_CONNECT_AFTER);
  g_signal_emit_by_name(model, "changed");
}

SCENE(equal_handlers_take_turns) {
  g_autoptr(GObject) model = new_model();
  const gulong ids[] = {g_signal_connect(model, "changed", G_CALLBACK(refresh), NULL),
                        g_signal_connect(model, "changed", G_CALLBACK(refresh), NULL)};
  for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
    g_signal_handler_block(model, ids[1 - i]);
    g_signal_emit_by_name(model, "changed");
    g_signal_handler_unblock(model, ids[1 - i]);
  }
}

static void retitle(GObject* model, GParamSpec* property, int* left) {
  count_call();
  if (--*left > 0)
    g_object_set(model, "title", 1, NULL);  // c-restarted
}

SCENE(handler_sets_its_property) {
  g_autoptr(GObject) model = new_model();
  int left = faulty ? 1000 : 200;
  g_signal_connect(model, "notify::title", G_CALLBACK(retitle), &left);  // c-restarting
  g_object_set(model, "title", 1, NULL);
}

static gpointer notify_title(gpointer model) {
  g_object_notify(model, "title");
  return NULL;
}

static void await_another_change(GObject* model, GParamSpec* property, int* left) {
  count_call();
  if (--*left > 0)
    g_thread_join(g_thread_new("worker", notify_title, model));
}

SCENE(other_threads_ask_for_restarts) {
  g_autoptr(GObject) model = new_model();
  int left = 300;
  g_signal_connect(model, "notify::title", G_CALLBACK(await_another_change), &left);
  notify_title(model);
}

static gboolean change(gpointer model) {
  g_signal_emit_by_name(model, "changed");  // c-changed-anywhere
  return G_SOURCE_REMOVE;
}

static gpointer change_directly(gpointer model) { return GINT_TO_POINTER(change(model)); }

static gpointer change_later(gpointer model) { return GUINT_TO_POINTER(g_idle_add(change, model)); }

static void change_in_loop_and_on(GObject* model, GThreadFunc work) {
  change_later(model);
  g_main_context_iteration(NULL, FALSE);
  g_thread_join(g_thread_new("worker", work, model));
  g_main_context_iteration(NULL, FALSE);
}

SCENE(worker_changes_model) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", G_CALLBACK(refresh), NULL);  // c-loop-handler
  change_in_loop_and_on(model, faulty ? change_directly : change_later);
}

static gboolean refresh_now(gpointer view) { return G_SOURCE_REMOVE; }

static void refresh_later(GObject* model, gpointer view) {
  count_call();
  g_idle_add(refresh_now, view);
}

SCENE(handler_expects_workers) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "changed", G_CALLBACK(refresh_later), NULL);
  change_in_loop_and_on(model, change_directly);
}

// The types are named as new_type() registers them.
typedef struct {
  GObject parent;
} Model;

typedef struct {
  GObject parent;
} Monitor;

typedef struct {
  int checks;
} Counts;

static void monitor_check(Monitor* self) { count_call(); }
static void monitor_follow(Monitor* self, int position, Model* model) {
  g_object_notify(&model->parent, "title");
}
static void counts_add(Counts* counts) { counts->checks++; }
static void on_model_moved(Model* model, int position, Counts* counts) {
  counts->checks = position;
}
static void on_anything(GObject* any, gpointer data) {}
static void on_mistyped(Monitor* ignored, gpointer data) {}

SCENE(methods_are_connected) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GObject) monitor = g_object_new(new_type(G_TYPE_OBJECT, "Monitor", NULL, NULL), NULL);
  const GConnectFlags method = faulty ? 0 : G_CONNECT_SWAPPED;
  const GConnectFlags handler = faulty ? G_CONNECT_SWAPPED : 0;
  Counts counts = {0};
  g_signal_connect_object(model, "changed", G_CALLBACK(monitor_check), monitor, method);  // c-swap
  g_signal_connect_data(model, "moved", G_CALLBACK(monitor_follow), monitor, NULL, method);
  g_signal_connect_data(model, "changed", G_CALLBACK(counts_add), &counts, NULL, method);
  g_signal_connect_data(model, "moved", G_CALLBACK(on_model_moved), &counts, NULL, handler);
  g_signal_connect_data(model, "changed", G_CALLBACK(on_anything), monitor, NULL, handler);
  g_signal_connect(model, "changed", G_CALLBACK(on_mistyped), &counts);
  g_signal_connect(model, "saved", G_CALLBACK(on_mistyped), GINT_TO_POINTER(7));
}
