// Callbacks that fit their signals, and callbacks that do not: signature-mismatch.

#include <gio/gio.h>
#include <stdbool.h>

#include "scene.h"

typedef struct {
  int count;
} State;

typedef enum { LEFT, RIGHT } Side;

static State state;

// Each body differs, so that the compiler cannot fold two functions into one.
#define BODY state.count += __LINE__

static void gives_nothing(GObject* model, int key, gpointer data) { BODY; }  // gives_nothing
static bool gives_bool(GObject* model, int key, gpointer data) { return (BODY) > 0; }
static void lacks_position(GObject* model, State* data) { BODY; }
static void lacks_property(GObject* model, State* data) { BODY; }
static void lacks_child(GObject* model, gpointer user_data) { BODY; }
static void takes_float(GObject* model, float factor, gint64 time) { BODY; }
static void takes_short_time(GObject* model, double factor, int time) { BODY; }
static void takes_too_many(GObject* model, GParamSpec* property, gpointer data) { BODY; }

SCENE(callbacks_do_not_fit) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "key-pressed", G_CALLBACK(gives_nothing), NULL);  // unfit
  g_signal_connect(model, "key-pressed", G_CALLBACK(gives_bool), NULL);
  g_signal_connect(model, "moved", G_CALLBACK(lacks_position), &state);
  g_signal_connect(model, "notify", G_CALLBACK(lacks_property), &state);
  g_signal_connect(model, "child-added", G_CALLBACK(lacks_child), &state);
  g_signal_connect(model, "scaled", G_CALLBACK(takes_float), NULL);
  g_signal_connect(model, "scaled", G_CALLBACK(takes_short_time), NULL);
  g_signal_connect(model, "changed", G_CALLBACK(takes_too_many), NULL);
}

static gboolean takes_all(GObject* model, gint key, State* data) { return (BODY) > 0; }
static int gives_int(void) { return (BODY) > 0; }
static void takes_instance(gconstpointer model) { BODY; }
static void takes_unsigned(GObject* model, guint position) { BODY; }
static void takes_enum(GObject* model, Side side, gpointer data) { BODY; }
static void takes_number_as_data(GObject* model, int number) { BODY; }
static void takes_state_first(State* data) { BODY; }
static void takes_model_last(State* data, int position, GObject* model) { BODY; }
static void takes_child(GObject* model, GObject* child) { BODY; }
static void takes_untyped_child(GObject* model, gpointer child) { BODY; }
static void takes_property(GObject* model, GParamSpec* property) { BODY; }
static void takes_reals(GObject* model, double factor, long long time, ...) { BODY; }

SCENE(callbacks_fit) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GObject) view = new_object();
  g_signal_connect(model, "key-pressed", G_CALLBACK(takes_all), &state);
  g_signal_connect(model, "key-pressed", G_CALLBACK(gives_int), &state);
  g_signal_connect(model, "moved", G_CALLBACK(gives_int), &state);
  g_signal_connect(model, "scaled", G_CALLBACK(takes_instance), &state);
  g_signal_connect(model, "moved", G_CALLBACK(takes_unsigned), &state);
  g_signal_connect_object(model, "moved", G_CALLBACK(takes_enum), view, G_CONNECT_AFTER);
  g_signal_connect(model, "changed", G_CALLBACK(takes_number_as_data), GINT_TO_POINTER(3));
  g_signal_connect_swapped(model, "scaled", G_CALLBACK(takes_state_first), &state);
  g_signal_connect_swapped(model, "moved", G_CALLBACK(takes_model_last), &state);
  g_signal_connect_closure(model, "moved",
                           g_cclosure_new_swap(G_CALLBACK(takes_model_last), &state, NULL), FALSE);
  g_signal_connect(model, "child-added", G_CALLBACK(takes_child), &state);
  g_signal_connect(model, "child-added", G_CALLBACK(takes_untyped_child), &state);
  g_signal_connect(model, "notify", G_CALLBACK(takes_property), &state);
  g_signal_connect(model, "scaled", G_CALLBACK(takes_reals), &state);
  g_signal_connect_swapped(model, "moved", G_CALLBACK(g_object_thaw_notify), view);
}

static void lacks_property_of_view(GObject* model, GCancellable* view) {
  g_cancellable_reset(view);
}
static void ignores_view(GObject* model, GCancellable* view) { BODY; }
static void takes_view_as_child(GObject* model, GCancellable* child) {
  g_cancellable_cancel(child);
}
static void lacks_variant(GSimpleAction* action, State* counts) { counts->count++; }
static void takes_variant(GSimpleAction* action, GVariant* value) { g_variant_ref(value); }

SCENE(argument_is_taken_for_the_data) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GSimpleAction) action = g_simple_action_new("save", NULL);
  g_autoptr(GCancellable) view = g_cancellable_new();
  g_signal_connect(model, "notify", G_CALLBACK(ignores_view), view);
  g_signal_connect(model, "child-added", G_CALLBACK(takes_view_as_child), view);
  g_signal_connect(action, "activate", G_CALLBACK(takes_variant), &state);
  if (faulty) {
    g_signal_connect(model, "notify", G_CALLBACK(lacks_property_of_view), view);
    g_signal_connect(action, "activate", G_CALLBACK(lacks_property_of_view), view);
    g_signal_connect(action, "activate", G_CALLBACK(lacks_variant), &state);
  }
}

static void takes_text(GObject* model, const char* text, gpointer data) { count_call(); }

static void marshal_as_text(GClosure* closure, GValue* result, guint count, const GValue* values,
                            gpointer hint, gpointer marshal_data) {
  g_autofree char* text = g_strdup_value_contents(&values[1]);
  void (*callback)(GObject*, const char*, gpointer) = ((GCClosure*)closure)->callback;
  callback(g_value_get_object(values), text, closure->data);
}

SCENE(marshaller_converts) {
  g_autoptr(GObject) model = new_model();
  g_signal_new("counted", model_get_type(), G_SIGNAL_RUN_LAST, 0, NULL, NULL,
               faulty ? NULL : marshal_as_text, G_TYPE_NONE, 1, G_TYPE_INT);
  g_signal_connect(model, "counted", G_CALLBACK(takes_text), NULL);
  g_signal_emit_by_name(model, "counted", 7);
}
