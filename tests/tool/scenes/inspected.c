// Programs to look into while they run: with `gsignal inspect`, and with gdb.

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scene.h"

static void say(const char* word) {
  printf("%s %d\n", word, getpid());
  fflush(stdout);
}

static void on_theme(void) { count_call(); }

static void on_dialog_moved(void) { count_call(); }

// A faulty dialog leaves a handler on the settings, and one on its own button that holds it.
G_GNUC_NO_INLINE static void show_dialog(GObject* settings, gboolean faulty) {
  GObject* dialog = new_model();
  GObject* button = new_model();
  g_object_set_data_full(dialog, "button", button, g_object_unref);
  const gulong id = g_signal_connect(settings, "changed::theme", on_theme, NULL);  // left-behind
  if (faulty) {
    g_signal_connect_data(button, "saved", count_call, g_object_ref(dialog),  // holds-dialog
                          (GClosureNotify)(GCallback)g_object_unref, 0);
  } else {
    g_signal_connect(dialog, "moved", on_dialog_moved, NULL);
    g_signal_handler_disconnect(settings, id);
  }
  g_object_unref(dialog);
}

// The frames that follow may have stale pointers to the last one or two.
static void show_several_dialogs(GObject* settings, gboolean faulty) {
  for (int i = 0; i < 5; i++)
    show_dialog(settings, faulty);
}

// Each line of input shows a dialog. In between it is idle.
SCENE(shows_dialogs) {
  g_autoptr(GObject) settings = new_model();
  for (int i = 0; i < 3; i++)
    g_signal_connect(settings, "saved", count_call, NULL);  // from-the-start
  for (say("ready"); getchar() == '\n'; say("closed"))
    show_dialog(settings, faulty);
}

static GMutex held_for_ever;

static void wait_for_lock(void) {
  say("locking");
  g_mutex_lock(&held_for_ever);
}

static gpointer move_model(gpointer model) {
  g_signal_emit_by_name(model, "moved", 1);
  return NULL;
}

static void sleep_long(GObject* model) {
  g_thread_unref(g_thread_new("mover", move_model, model));
  say("sleeping");
  sleep(1000);
  say("woken");
  exit(0);
}

SCENE(hangs_in_handlers) {
  GObject* model = new_model();
  show_several_dialogs(model, faulty);
  g_mutex_lock(&held_for_ever);
  g_signal_connect(model, "changed", G_CALLBACK(sleep_long), NULL);  // sleeper
  g_signal_connect(model, "moved", wait_for_lock, NULL);             // locker
  g_signal_emit_by_name(model, "saved");
}

// A request is likely to find it inside the allocator, the engine or the module.
SCENE(never_rests) {
  GObject* settings = new_model();
  show_several_dialogs(settings, faulty);
  for (say("ready");;)
    show_dialog(settings, FALSE);
}

SCENE(ignores_requests) {
  signal(SIGURG, SIG_IGN);
  shows_dialogs(faulty);
}

SCENE(has_a_worker) {
  g_autoptr(GObject) model = new_model();
  g_signal_connect(model, "moved", on_dialog_moved, NULL);
  if (fork() == 0)
    shows_dialogs(faulty);
  else
    wait(NULL);
}

// The rest is for gdb.

static void stop_here(void) {
  raise(SIGTRAP);
  count_call();
}

static void marshal_nothing(GClosure* closure, GValue* result, guint count, const GValue* values,
                            gpointer hint, gpointer data) {}

static GObject* volatile crowded;
static GObject* volatile lone;
static GObject* volatile bare;

SCENE(has_every_kind_of_handler) {
  crowded = new_model();
  lone = new_model();
  bare = new_object();
  g_signal_connect_after(crowded, "moved", on_dialog_moved, (gpointer)0x10);
  const gulong blocked = g_signal_connect(crowded, "moved", count_call, (gpointer)0x20);
  g_signal_handler_block(crowded, blocked);
  g_signal_handler_block(crowded, blocked);
  const gulong gone = g_signal_connect(crowded, "saved", count_call, NULL);
  g_signal_connect_swapped(crowded, "notify::title", on_theme, (gpointer)0x30);
  g_signal_connect_object(crowded, "changed", on_theme, bare, 0);
  g_signal_connect_closure(crowded, "changed", g_cclosure_new_swap(on_theme, (gpointer)0x40, NULL),
                           FALSE);
  GClosure* closure = g_closure_new_simple(sizeof(GClosure), (gpointer)0x50);
  g_closure_set_marshal(closure, marshal_nothing);
  g_signal_connect_closure(crowded, "scaled", closure, FALSE);
  g_signal_handler_disconnect(crowded, gone);
  g_signal_connect(lone, "saved", count_call, NULL);
  // Enough to make the engine's tables grow.
  for (int i = 0; i < 1000; i++)
    g_signal_connect(new_model(), "saved", count_call, NULL);
  stop_here();
}

static void set_title(GObject* model) {
  g_object_set(model, "title", 1, NULL);
  count_call();
}

// When it is optimized, this is a tail call.
static void emit_moved(GObject* model) { g_signal_emit_by_name(model, "moved", 1); }

static void emit_with_values(gpointer model, GClosure* closure) {
  GValue instance = G_VALUE_INIT;
  g_value_init_from_instance(&instance, model);
  g_signal_emitv(&instance, g_signal_lookup("saved", model_get_type()), 0, NULL);
  g_value_unset(&instance);
}

// Its destroy notifier has frames of the engine's around it, and they are no emission.
static void disconnect_one(GObject* model) {
  g_signal_handler_disconnect(
      model, g_signal_connect_data(model, "scaled", count_call, lone, emit_with_values, 0));
  count_call();
}

SCENE(stops_deep_in_emissions) {
  crowded = new_model();
  lone = new_model();
  g_signal_connect(crowded, "changed::size", G_CALLBACK(emit_moved), NULL);
  g_signal_connect_closure(crowded, "moved", g_cclosure_new(G_CALLBACK(set_title), NULL, NULL),
                           FALSE);
  g_signal_connect(crowded, "notify", count_call, NULL);
  g_signal_connect(crowded, "notify", G_CALLBACK(disconnect_one), NULL);
  g_signal_connect(lone, "changed", stop_here, NULL);
  g_signal_emit_by_name(crowded, "changed::size");
}
