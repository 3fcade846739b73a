// Rows that time one emission: on one object, and as "scattered.NAME" across a crowd of objects.

#include <algorithm>
#include <random>

#include "tests/bench/rows/rows.hpp"
#include "tests/bench/rows/subject.hpp"

namespace bench {
namespace {

struct Listeners {
  int calls;  // For each emission.
  std::function<void(GObject*)> connect;
  Slots slots = Slots::empty;
};

Listeners handlers(int count, const char* signal, GCallback callback) {
  return {count, [=](GObject* object) { connect(object, signal, callback, count); }};
}

Listeners changed_handlers(int count) { return handlers(count, "changed", G_CALLBACK(on_changed)); }

Listeners with_class_handler(const Listeners& others) {
  return {others.calls + 1, others.connect, Slots::filled};
}

// Objects with their listeners, in an order that says nothing of where they lie in memory.
std::vector<Object> make_heard_objects(std::size_t count, const Listeners& listeners) {
  std::vector<Object> objects = make_objects(count, listeners.slots);
  for (const Object& object : objects)
    listeners.connect(object.get());
  std::shuffle(objects.begin(), objects.end(), std::mt19937{count});
  return objects;
}

// `Emit` is a lambda's type, so the loop holds the emission and no call of the benchmark's own.
template <class Emit>
void add_on_one_object(const std::string& name, const Listeners& listeners, Emit emit) {
  add_row(name, [=](benchmark::State& state) {
    const std::vector<Object> objects = make_heard_objects(1, listeners);
    repeat(state, listeners.calls, [=, object = objects.front().get()] { emit(object); });
  });
}

template <class Emit>
void add(const std::string& name, const Listeners& listeners, Emit emit) {
  add_on_one_object(name, listeners, emit);
  add_row("scattered." + name, [=](benchmark::State& state) {
    const std::vector<Object> objects = make_heard_objects(crowd_size, listeners);
    const auto emit_on_each = [&] {
      for (const Object& object : objects)
        emit(object.get());
    };
    emit_on_each();  // Untimed: an object's first emission may cost more than its later ones.
    while (state.KeepRunningBatch(crowd_size))
      emit_on_each();
    expect_calls((state.iterations() + std::ssize(objects)) * listeners.calls);
  });
}

// The least that an emission to one handler can do.
void add_floor() {
  add("floor", {1, [](GObject*) {}}, [](GObject* object) {
    static volatile auto handler = on_changed;
    g_object_ref(object);
    handler(object, 1, nullptr);
    g_object_unref(object);
  });
}

void add_changed_rows() {
  const auto emit = [](GObject* object) { emit_changed(object); };
  add("emit_unheard", changed_handlers(0), emit);
  add("emit_1", changed_handlers(1), emit);
  add("emit_class_and_1", with_class_handler(changed_handlers(1)), emit);
  add("emit_10", changed_handlers(10), emit);
  add("emit_by_name", changed_handlers(1),
      [](GObject* object) { g_signal_emit_by_name(object, "changed", 1); });

  const auto connect_object = [](GObject* object) {
    // The receiver lives as long as the emitter, and is as far out of the cache.
    GObject* receiver = make_object().release();
    g_object_set_data_full(object, "receiver", receiver, g_object_unref);
    g_signal_connect_object(object, "changed", G_CALLBACK(on_changed), receiver, G_CONNECT_DEFAULT);
  };
  add("emit_connect_object", {1, connect_object}, emit);

  const auto connect_closure = [](GObject* object) {
    GClosure* closure = g_cclosure_new(G_CALLBACK(on_changed), nullptr, nullptr);
    g_signal_connect_closure(object, "changed", closure, FALSE);
  };
  add("emit_closure", {1, connect_closure}, emit);
}

void add_accumulator_row() {
  add("emit_4_arguments", handlers(3, "offered", G_CALLBACK(on_offered)), [](GObject* object) {
    static GObject* const other = make_object().release();
    gboolean handled = TRUE;
    g_signal_emit(object, signals.offered, 0, 1, 2.5, "a short string", other, &handled);
    calls += handled;  // Spoils the count if the result is wrong.
  });
}

void add_detail_rows() {
  const auto emit = [detail = g_quark_from_static_string("heard")](GObject* object) {
    g_signal_emit(object, signals.detailed, detail, 1);
  };

  const auto among_distinct = [](GObject* object) {
    constexpr int details = 100;
    for (int index = 0; index < details; ++index) {
      const std::string detail = index == details / 2 ? "heard" : "other" + std::to_string(index);
      connect(object, ("detailed::" + detail).c_str(), G_CALLBACK(on_changed));
    }
  };
  add_on_one_object("emit_detail", {1, among_distinct}, emit);

  const auto beside_many = [](GObject* object) {
    connect(object, "detailed::heard", G_CALLBACK(on_changed));
    connect(object, "detailed::other", G_CALLBACK(on_changed), 20'000);
  };
  add_on_one_object("emit_detail_beside_20000", {1, beside_many}, emit);
}

void add_notify_row() {
  add("notify", handlers(1, "notify::level", G_CALLBACK(on_notify)),
      [](GObject* object) { g_object_notify_by_pspec(object, signals.level); });
}

// `id` is read at each emission, since no signal is registered yet.
void add_event_rows(const std::string& prefix, const char* signal, const guint* id) {
  const auto emit = [id](GObject* object) {
    Event event;
    gboolean handled = TRUE;
    g_signal_emit(object, *id, 0, &event, &handled);
    calls += handled;
  };
  const auto event_handlers = [=](int count) {
    return handlers(count, signal, G_CALLBACK(on_event));
  };
  add(prefix + "_class", with_class_handler(event_handlers(0)), emit);
  add(prefix + "_1", event_handlers(1), emit);
  add(prefix + "_3", event_handlers(3), emit);
}

}  // namespace

void add_emission_rows() {
  add_floor();
  add_changed_rows();
  add_accumulator_row();
  add_detail_rows();
  add_notify_row();
  add_event_rows("marshaller", "event", &signals.event);
  add_event_rows("va_marshaller", "va-event", &signals.va_event);
}

}  // namespace bench
