// Scenes for `trace`, `profile --unused` and `profile --stalls`.

#include <gio/gio.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scene.h"

// Each has a body of its own, so that the optimizer folds none into another.
static volatile int last_line;
#define HANDLER(name)      \
  static void name(void) { \
    last_line = __LINE__;  \
    count_call();          \
  }

HANDLER(on_position)
HANDLER(on_rare)
HANDLER(never_blocked)
HANDLER(never_stopped)
HANDLER(never_detail)
HANDLER(never_died)
HANDLER(never_late)
HANDLER(never_emitted)
HANDLER(never_disconnected)

static gboolean never_accumulated(void) { return FALSE; }

static void move_on_change(GObject* model) {  // move-on-change
  g_signal_emit_by_name(model, "moved", 42);  // nested-emission
  count_call();
}

static gboolean take_key(void) { return TRUE; }

SCENE(nesting) {
  GObject* model = new_model();
  g_signal_connect(model, "changed", G_CALLBACK(move_on_change), NULL);  // change-connected
  g_signal_connect(model, "moved", on_position, NULL);
  g_signal_connect(model, "key-pressed", G_CALLBACK(take_key), NULL);
  g_signal_emit_by_name(model, "saved");
  gboolean is_handled = FALSE;
  g_signal_emit_by_name(model, "key-pressed", 7, &is_handled);
  g_signal_emit_by_name(model, "scaled", 1.5, G_MININT64);
  g_object_notify(model, "title");
  g_object_unref(model);
}

static void stop_moving(GObject* model) {
  g_signal_stop_emission_by_name(model, "moved");  // stopped-here
  count_call();
}

// In the twin, every handler runs.
SCENE(never_runs) {
  g_signal_new("asked", model_get_type(), G_SIGNAL_RUN_LAST, 0, g_signal_accumulator_true_handled,
               NULL, NULL, G_TYPE_BOOLEAN, 0);
  GObject* model = new_model();
  GObject* other = new_model();
  const gulong blocked = g_signal_connect(model, "moved", never_blocked, NULL);
  const gulong gone = g_signal_connect(model, "moved", never_disconnected, NULL);
  g_signal_connect(other, "moved", never_died, NULL);
  g_signal_connect(model, "changed::colour", never_detail, NULL);
  g_signal_connect(model, "scaled", never_emitted, NULL);
  g_object_bind_property(model, "title", model, "font-size", G_BINDING_DEFAULT);
  g_signal_handler_block(model, blocked);  // blocked-here
  if (faulty) {
    g_signal_connect(model, "moved", G_CALLBACK(stop_moving), NULL);
    g_signal_connect(model, "asked", G_CALLBACK(take_key), NULL);
    g_signal_handler_disconnect(model, gone);  // disconnected-here
  } else {
    g_signal_emit_by_name(model, "moved", 0);
    g_signal_handler_unblock(model, blocked);
    g_signal_emit_by_name(other, "moved", 0);
    g_signal_emit_by_name(model, "changed::colour");
    g_signal_emit_by_name(model, "scaled", 1.0, (gint64)0);
  }
  g_signal_connect(model, "moved", never_stopped, NULL);
  g_signal_connect(model, "asked", G_CALLBACK(never_accumulated), NULL);
  g_object_unref(other);  // died-here
  gboolean is_handled = FALSE;
  g_signal_emit_by_name(model, "moved", 1);
  g_signal_emit_by_name(model, "changed::size");
  g_signal_emit_by_name(model, "asked", &is_handled);
  g_signal_connect(model, "changed", never_late, NULL);
  if (!faulty)
    g_signal_emit_by_name(model, "changed");
  g_object_unref(model);
}

SCENE(rows_of_which_one_runs) {
  for (volatile int row = 0; row < 3; ++row) {
    GObject* model = new_model();
    g_signal_connect(model, "moved", on_position, NULL);
    if (row == 0)
      g_signal_emit_by_name(model, "moved", row);
  }
  if (faulty)
    raise(SIGKILL);
}

static gpointer copy_loudly(gpointer boxed) {
  puts("copied");
  return boxed;
}

static void free_nothing(gpointer boxed) {}

static guint add_signal_with_values(void) {
  const GType boxed = g_boxed_type_register_static("Parcel", copy_loudly, free_nothing);
  g_type_class_ref(G_TYPE_FILE_TYPE);
  g_type_class_ref(G_TYPE_FILE_COPY_FLAGS);
  return g_signal_new("told", model_get_type(), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                      8, G_TYPE_STRING, G_TYPE_OBJECT, G_TYPE_PARAM, G_TYPE_VARIANT,
                      boxed | G_SIGNAL_TYPE_STATIC_SCOPE, G_TYPE_FILE_TYPE, G_TYPE_FILE_COPY_FLAGS,
                      G_TYPE_FLOAT);
}

SCENE(values) {
  const guint told = add_signal_with_values();
  GObject* model = new_model();
  GParamSpec* title = g_object_class_find_property(G_OBJECT_GET_CLASS(model), "title");
  g_signal_connect(model, "told", on_position, NULL);
  g_signal_emit(model, told, 0, "my \"secret\"\33[2J", model, title, g_variant_new_int32(5),
                (gpointer)0x10, G_FILE_TYPE_REGULAR, G_FILE_COPY_OVERWRITE | G_FILE_COPY_BACKUP,
                0.25);
  g_autofree char* endless = g_strnfill(1 << 20, 'x');
  g_signal_emit(model, told, 0, endless, NULL, NULL, NULL, NULL, 99, 0, 0.0);

  GValue arguments[2] = {G_VALUE_INIT, G_VALUE_INIT};
  GValue result = G_VALUE_INIT;
  g_value_init_from_instance(&arguments[0], model);
  g_value_set_int(g_value_init(&arguments[1], G_TYPE_INT), -3);
  g_signal_connect(model, "key-pressed", G_CALLBACK(take_key), NULL);
  g_signal_emitv(arguments, g_signal_lookup("key-pressed", model_get_type()), 0,
                 g_value_init(&result, G_TYPE_BOOLEAN));
}

// Nobody hears these emissions, so GLib never looks at their arguments.
SCENE(garbage_values) {
  const guint told = add_signal_with_values();
  GObject* model = new_model();
  gpointer forbidden = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  gpointer no_class[] = {forbidden};
  gpointer no_instance[] = {no_class};
  g_signal_emit(model, told, 0, forbidden, no_instance, forbidden, forbidden, forbidden, 0, 0, 0.0);
  g_signal_emit(model, told, 0);
}

static gpointer move_often(gpointer model) {
  for (int position = 0; position < 100000; ++position) {
    g_signal_emit_by_name(model, "moved", position);
  }
  return NULL;
}

// 400,000 events, which is more than the ring of a trace holds, and then two more.
SCENE(flood) {
  GObject* model = new_model();
  g_signal_connect(model, "moved", on_position, NULL);
  g_signal_connect(model, "changed", on_rare, NULL);
  GThread* thread = g_thread_new("flood", move_often, model);
  move_often(model);
  g_thread_join(thread);
  g_signal_emit_by_name(model, "changed");
  puts("flooded");
  fflush(stdout);
}

SCENE(emits_and_waits) {
  GObject* model = new_model();
  g_signal_connect(model, "moved", on_position, NULL);
  g_signal_emit_by_name(model, "moved", 1);
  getchar();
  if (fork() == 0) {
    g_signal_emit_by_name(model, "moved", 2);
    _exit(0);
  }
  wait(NULL);
}

enum { kStall = 150 * 1000 };  // In microseconds.

static void sleep_long(void) { g_usleep(kStall); }  // sleep-long

static void sleep_briefly(void) { g_usleep(kStall / 10); }

static void sleep_off_the_loop(void) { g_usleep(kStall + 1); }

static gboolean quit_loop(gpointer loop) {
  g_main_loop_quit(loop);
  return G_SOURCE_REMOVE;
}

static void run_dialog(void) {
  GMainLoop* loop = g_main_loop_new(NULL, FALSE);
  g_timeout_add(4 * kStall / 1000, quit_loop, loop);
  g_main_loop_run(loop);
}

static gboolean emit_change(gpointer model) {
  g_signal_emit_by_name(model, "changed");
  return G_SOURCE_REMOVE;
}

static gboolean emit_ten_changes(gpointer model) {
  for (int count = 0; count < 10; ++count) {
    emit_change(model);
  }
  return G_SOURCE_REMOVE;
}

static gpointer emit_change_on_thread(gpointer model) {
  emit_change(model);
  return NULL;
}

static GObject* model_with(GCallback on_change) {
  GObject* model = new_model();
  g_signal_connect(model, "changed", on_change, NULL);
  return model;
}

static void dispatch(GSourceFunc source, GObject* model) {
  g_idle_add(source, model);
  g_main_context_iteration(NULL, TRUE);
  g_main_context_iteration(NULL, FALSE);
}

// The twin spends as much time, but lets the loop run.
SCENE(stutters) {
  if (faulty) {
    GObject* model = model_with(G_CALLBACK(move_on_change));
    g_signal_connect(model, "moved", sleep_long, NULL);
    dispatch(emit_change, model);
    dispatch(emit_ten_changes, model_with(sleep_briefly));
    return;
  }
  for (int count = 0; count < 10; ++count) {
    dispatch(emit_change, model_with(sleep_briefly));
  }
  dispatch(emit_change, model_with(run_dialog));
  g_thread_join(g_thread_new("worker", emit_change_on_thread, model_with(sleep_off_the_loop)));
}

static void sleep_and_die(void) {
  sleep_long();
  raise(SIGKILL);
}

SCENE(stalls_for_good) {
  GObject* model = model_with(G_CALLBACK(move_on_change));
  g_signal_connect(model, "moved", sleep_and_die, NULL);
  dispatch(emit_change, model);
}
