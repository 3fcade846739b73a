// Data and instances that die too soon: dead-user-data for what is no object, disposed-user-data,
// dead-instance and cancellable-deadlock.

#include <gio/gio.h>
#include <stdlib.h>

#include "scene.h"

typedef struct {
  char padding[200];  // Beyond what an allocator writes into a free block.
  int clicks;
} Counter;

static volatile int seen;
static volatile gboolean is_closing = TRUE;

static void read_counter(GObject* model, Counter* counter) { seen = counter->clicks; }

static void read_number(GObject* model, gdouble factor, gint64 time, const int* number) {
  seen = *number;
}

static void read_unless_closing(GObject* model, Counter* counter) {
  if (!is_closing)
    seen = counter->clicks;
}

static void read_unless_null(GObject* model, Counter* counter) {
  g_return_if_fail(counter != NULL);
  seen = counter->clicks;
}

static void ignore_counter(GObject* model, Counter* counter) { count_call(); }

// The compiler is not to know what is freed.
static void (*volatile const dispose_of)(gpointer) = free;

SCENE(struct_is_freed) {
  g_autoptr(GObject) model = new_model();
  Counter* counter = g_new0(Counter, 1);
  g_signal_connect(model, "changed", G_CALLBACK(read_counter), counter);  // struct-connected
  g_signal_emit_by_name(model, "changed");
  if (!faulty)
    g_signal_handlers_disconnect_by_data(model, counter);
  g_free(counter);                          // struct-freed
  g_signal_emit_by_name(model, "changed");  // struct-emitted
}

SCENE(member_of_a_slice_is_freed) {
  g_autoptr(GObject) model = new_model();
  Counter* counters[] = {g_slice_new0(Counter), g_slice_new0(Counter), g_slice_new0(Counter)};
  g_signal_connect(model, "scaled", G_CALLBACK(read_number), &counters[1]->clicks);
  g_slice_free(Counter, counters[0]);
  g_slice_free(Counter, counters[2]);
  if (faulty)
    g_slice_free(Counter, counters[1]);  // slice-freed
  g_signal_emit_by_name(model, "scaled", 1.0, (gint64)0);
}

SCENE(array_moves) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GArray) counters = g_array_sized_new(FALSE, TRUE, sizeof(Counter), faulty ? 2 : 9000);
  g_array_set_size(counters, 2);
  g_signal_connect(model, "changed", G_CALLBACK(read_counter),
                   &g_array_index(counters, Counter, 1));
  g_array_set_size(counters, 9000);  // array-moved
  g_signal_emit_by_name(model, "changed");
}

static void free_counter(gpointer counter, GClosure* closure) { g_free(counter); }

// The address is in use again at once, by data that is alive.
SCENE(block_is_reused) {
  g_autoptr(GObject) model = new_model();
  for (int i = 0; i < 20; i++) {
    Counter* counter = malloc(sizeof *counter);
    counter->clicks = 0;
    const gulong id = g_signal_connect_data(model, "changed", G_CALLBACK(read_counter), counter,
                                            i % 2 ? free_counter : NULL, 0);
    g_signal_emit_by_name(model, "changed");
    if (i % 2) {
      g_signal_handler_disconnect(model, id);
    } else {
      if (!faulty || i > 0)
        g_signal_handler_block(model, id);
      dispose_of(counter);
    }
  }
}

SCENE(freed_data_is_not_always_used) {
  g_autoptr(GObject) model = new_model();
  Counter* counter = g_new0(Counter, 1);
  g_signal_connect(model, "changed", G_CALLBACK(ignore_counter), counter);
  g_signal_connect_swapped(model, "changed", count_call, counter);
  if (faulty)
    g_signal_connect(model, "changed", G_CALLBACK(read_unless_closing), counter);
  g_free(counter);
  g_signal_emit_by_name(model, "changed");
}

SCENE(freed_data_is_tested_for_null) {
  g_autoptr(GObject) model = new_model();
  Counter* counter = g_new0(Counter, 1);
  g_signal_connect(model, "changed", G_CALLBACK(read_unless_null),
                   faulty ? counter : &(Counter){0});
  g_free(counter);
  g_signal_emit_by_name(model, "changed");
}

static G_GNUC_NO_INLINE void set_up(GObject* model, gboolean disconnects) {
  Counter counter = {0};
  g_signal_connect(model, "changed", G_CALLBACK(read_counter), &counter);  // local-connected
  g_signal_emit_by_name(model, "changed");
  if (disconnects)
    g_signal_handlers_disconnect_by_data(model, &counter);
}

static gpointer emit_changed(gpointer model) {
  g_signal_emit_by_name(model, "changed");
  return NULL;
}

static G_GNUC_NO_INLINE void connect_for_caller(GObject* model, Counter* counter) {
  g_signal_connect(model, "changed", G_CALLBACK(read_counter), counter);
  count_call();
}

SCENE(function_returns) {
  g_autoptr(GObject) model = new_model();
  Counter lasting = {0};
  connect_for_caller(model, &lasting);
  set_up(model, !faulty);
  g_thread_join(g_thread_new("emitter", emit_changed, model));
  g_signal_emit_by_name(model, "changed");
}

static gpointer set_up_carelessly(gpointer model) {
  set_up(model, FALSE);
  return NULL;
}

static gpointer set_up_carefully(gpointer model) {
  set_up(model, TRUE);
  return NULL;
}

SCENE(thread_returns) {
  g_autoptr(GObject) model = new_model();
  g_thread_join(g_thread_new("owner", faulty ? set_up_carelessly : set_up_carefully, model));
  g_signal_emit_by_name(model, "changed");
}

static void read_view(GObject* model, GObject* view) { seen = G_IS_OBJECT(view); }

static void emit_when_gone(gpointer model, GObject* view) { emit_changed(model); }

SCENE(view_is_destroyed) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GObject) view = new_object();
  const gulong id = g_signal_connect(model, "changed", G_CALLBACK(read_view), view);  // still-on
  g_signal_connect_object(model, "saved", G_CALLBACK(read_view), view, 0);
  g_object_weak_ref(view, emit_when_gone, model);
  g_object_run_dispose(view);  // view-destroyed
  if (!faulty)
    g_signal_handler_disconnect(model, id);
  g_signal_emit_by_name(model, "changed");  // after-destroy
  g_signal_handlers_disconnect_by_data(model, view);
  g_signal_connect(model, "saved", G_CALLBACK(read_view), view);
  g_signal_emit_by_name(model, "saved");
}

SCENE(emitter_dies_first) {
  GObject* model = new_model();
  g_signal_connect(model, "moved", count_call, NULL);
  const gulong id = g_signal_connect(model, "changed", count_call, NULL);  // doomed-connected
  if (!faulty)
    g_signal_handler_disconnect(model, id);
  g_object_unref(model);  // emitter-died
  if (faulty)
    g_signal_handler_disconnect(model, id);  // too-late
  count_call();
}

SCENE(dead_object_emits) {
  GObject* model = new_model();
  const guint changed = g_signal_lookup("changed", model_get_type());
  if (!faulty)
    g_object_ref(model);
  g_object_unref(model);             // silent-died
  g_signal_emit(model, changed, 0);  // dead-emitted
  count_call();
}

SCENE(instance_is_null) {
  g_autoptr(GObject) model = faulty ? NULL : new_model();
  g_signal_connect(model, "changed", count_call, NULL);  // null-connected
  count_call();
}

// Not every instance is an object.
SCENE(instance_is_a_struct) {
  g_autoptr(GParamSpec) property = g_param_spec_boolean("on", NULL, NULL, FALSE, G_PARAM_READABLE);
  Counter counter = {0};
  g_signal_handlers_disconnect_by_data(faulty ? (gpointer)&counter : property, NULL);
}

SCENE(watched_object_is_a_struct) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GObject) view = new_object();
  Counter counter = {0};
  g_signal_connect_object(model, "changed", count_call, faulty ? (gpointer)&counter : view, 0);
}

static gulong cancelled_id;

static gboolean finish_request(gpointer cancellable) {
  g_cancellable_disconnect(cancellable, cancelled_id);  // waits-for-itself
  cancelled_id = 0;
  return G_SOURCE_REMOVE;
}

static void finish_now(GCancellable* cancellable) { finish_request(cancellable); }

static void finish_later(GCancellable* cancellable) { g_idle_add(finish_request, cancellable); }

SCENE(request_is_cancelled) {
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  const GCallback finish = G_CALLBACK(faulty ? finish_now : finish_later);
  cancelled_id = g_cancellable_connect(cancellable, finish, NULL, NULL);  // cancel-connected
  g_cancellable_cancel(cancellable);
  while (cancelled_id != 0)
    g_main_context_iteration(NULL, TRUE);
}

static void dawdle(GCancellable* cancellable, GAsyncQueue* entered) {
  g_async_queue_push(entered, entered);
  g_usleep(G_USEC_PER_SEC / 2);
}

static gpointer cancel(gpointer cancellable) {
  g_cancellable_cancel(cancellable);
  return NULL;
}

static void finish_other(GCancellable* cancellable, gpointer other) { finish_request(other); }

// The wait is for another thread's emission, and ends.
SCENE(other_request_is_being_cancelled) {
  g_autoptr(GCancellable) own = g_cancellable_new();
  g_autoptr(GCancellable) other = g_cancellable_new();
  g_autoptr(GAsyncQueue) entered = g_async_queue_new();
  cancelled_id = g_cancellable_connect(other, G_CALLBACK(dawdle), entered, NULL);
  g_cancellable_connect(own, G_CALLBACK(finish_other), other, NULL);
  GThread* thread = g_thread_new("canceller", cancel, other);
  g_async_queue_pop(entered);
  g_cancellable_cancel(own);
  g_thread_join(thread);
}
