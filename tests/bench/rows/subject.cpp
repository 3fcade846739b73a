#include "tests/bench/rows/subject.hpp"

#include "marshallers.h"
#include "tests/bench/rows/calls.hpp"

namespace bench {

Signals signals;

namespace {

struct OwnerClass {
  GObjectClass parent;
  decltype(&on_changed) changed;
  decltype(&on_event) event;
};

GType register_event_type() {
  return g_boxed_type_register_static(
      "BenchEvent", [](gpointer event) { return g_memdup2(event, sizeof(Event)); }, g_free);
}

gboolean stop_when_handled(GSignalInvocationHint* /*hint*/, GValue* result, const GValue* handled,
                           gpointer /*data*/) {
  const gboolean stop = g_value_get_boolean(handled);
  g_value_set_boolean(result, stop);
  return stop == FALSE ? TRUE : FALSE;
}

guint new_event_signal(const char* name, GType owner, GType event) {
  return g_signal_new(name, owner, G_SIGNAL_RUN_LAST, offsetof(OwnerClass, event),
                      stop_when_handled, nullptr, bench_marshal_BOOLEAN__BOXED, G_TYPE_BOOLEAN, 1,
                      event | G_SIGNAL_TYPE_STATIC_SCOPE);
}

void init_owner(gpointer klass, gpointer /*data*/) {
  const GType owner = G_TYPE_FROM_CLASS(klass);
  signals.changed = g_signal_new("changed", owner, G_SIGNAL_RUN_LAST, offsetof(OwnerClass, changed),
                                 nullptr, nullptr, nullptr, G_TYPE_NONE, 1, G_TYPE_INT);
  signals.detailed = g_signal_new("detailed", owner,
                                  static_cast<GSignalFlags>(G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED),
                                  0, nullptr, nullptr, nullptr, G_TYPE_NONE, 1, G_TYPE_INT);
  signals.offered = g_signal_new(
      "offered", owner, G_SIGNAL_RUN_LAST, 0, g_signal_accumulator_true_handled, nullptr, nullptr,
      G_TYPE_BOOLEAN, 4, G_TYPE_INT, G_TYPE_DOUBLE, G_TYPE_STRING, G_TYPE_OBJECT);

  const GType event = register_event_type();
  signals.event = new_event_signal("event", owner, event);
  signals.va_event = new_event_signal("va-event", owner, event);
  g_signal_set_va_marshaller(signals.va_event, owner, bench_marshal_BOOLEAN__BOXEDv);

  G_OBJECT_CLASS(klass)->get_property = [](GObject*, guint, GValue* value, GParamSpec*) {
    g_value_set_int(value, 0);
  };
  signals.level = g_param_spec_int("level", nullptr, nullptr, 0, 1, 0, G_PARAM_READABLE);
  g_object_class_install_property(G_OBJECT_CLASS(klass), 1, signals.level);
}

void fill_slots(gpointer klass, gpointer /*data*/) {
  static_cast<OwnerClass*>(klass)->changed = on_changed;
  static_cast<OwnerClass*>(klass)->event = on_event;
}

GType derive(GType parent, const char* name, GClassInitFunc init, GTypeFlags flags) {
  return g_type_register_static_simple(parent, name, sizeof(OwnerClass), init, sizeof(GObject),
                                       nullptr, flags);
}

GType type_with(Slots slots) {
  static const GType owner = derive(G_TYPE_OBJECT, "BenchOwner", init_owner, G_TYPE_FLAG_ABSTRACT);
  static const GType empty = derive(owner, "BenchEmptySlots", nullptr, G_TYPE_FLAG_NONE);
  static const GType filled = derive(owner, "BenchFilledSlots", fill_slots, G_TYPE_FLAG_NONE);
  return slots == Slots::empty ? empty : filled;
}

}  // namespace

Object make_object(Slots slots) {
  return Object{static_cast<GObject*>(g_object_new(type_with(slots), nullptr))};
}

std::vector<Object> make_objects(std::size_t count, Slots slots) {
  std::vector<Object> objects(count);
  for (Object& object : objects)
    object = make_object(slots);
  return objects;
}

void on_changed(GObject* /*object*/, int weight, gpointer /*data*/) { calls += weight; }

gboolean on_offered(GObject* /*object*/, int weight, double number, const char* text,
                    GObject* other, gpointer /*data*/) {
  if (number > 0 && *text != '\0' && other != nullptr)
    calls += weight;
  return FALSE;
}

gboolean on_event(GObject* /*object*/, const Event* event, gpointer /*data*/) {
  calls += event->weight;
  return FALSE;
}

void on_notify(GObject* /*object*/, GParamSpec* property, gpointer /*data*/) {
  if (property == signals.level)
    ++calls;
}

void connect(GObject* object, const char* signal, GCallback callback, int count) {
  for (int index = 0; index < count; ++index)
    g_signal_connect(object, signal, callback, handler_data(index));
}

gpointer handler_data(int index) {
  // Spaced as small allocations are, since an index by data hashes these.
  constexpr int spacing = 32;
  return GINT_TO_POINTER((index + 1) * spacing);
}

}  // namespace bench
