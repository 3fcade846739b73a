#include "tests/support/signal_test.hpp"

#include <utility>

namespace gsig::test {
namespace {

bool has_parameters(gpointer instance, const char* detailed_signal) {
  guint signal = 0;
  g_signal_parse_name(detailed_signal, G_TYPE_FROM_INSTANCE(instance), &signal, nullptr, FALSE);
  GSignalQuery query{};
  g_signal_query(signal, &query);
  return query.n_params > 0;
}

}  // namespace

SignalTest::SignalTest() : type(new_subtype(thing_type())) {
  record_messages();
  object = make(type);
}

SignalTest::~SignalTest() {
  while (!objects_.empty()) {
    drop(objects_.back());
  }
  for (GClosure* kept : closures_) {
    g_closure_unref(kept);
  }
  EXPECT_EQ(logged(), "") << "The test did not expect these messages.";
  trace();
}

guint SignalTest::define(SignalOptions options) {
  id = g_signal_newv(options.name, options.owner != G_TYPE_INVALID ? options.owner : type,
                     GSignalFlags(options.flags), options.class_closure, options.accumulator,
                     nullptr, options.marshaller, options.returns, options.parameters.size(),
                     options.parameters.data());
  return id;
}

guint SignalTest::define_noting(SignalOptions options) {
  options.marshaller = noting_marshaller;
  g_signal_set_va_marshaller(define(std::move(options)), type, noting_va_marshaller);
  return id;
}

GClosure* SignalTest::slot_closure() const { return g_signal_type_cclosure_new(type, kClassSlot); }

GObject* SignalTest::make(GType instance_type) {
  return objects_.emplace_back(G_OBJECT(g_object_new(instance_type, nullptr)));
}

void SignalTest::drop(GObject* instance) {
  std::erase(objects_, instance);
  g_object_unref(instance);
}

gulong SignalTest::connect(const char* label, const HandlerOptions& options, Action action) {
  gpointer instance = options.instance != nullptr ? options.instance : object;
  Callee* data = callee(label, std::move(action), options.result);
  data->release_action = options.on_release;
  // With the data first, one callback serves every list of parameters.
  const bool swapped = has_parameters(instance, options.signal);
  return g_signal_connect_data(
      instance, options.signal, swapped ? G_CALLBACK(call_swapped) : G_CALLBACK(call), data,
      options.notes_release || options.on_release ? note_release : nullptr,
      GConnectFlags((options.after ? G_CONNECT_AFTER : 0) | (swapped ? G_CONNECT_SWAPPED : 0)));
}

gulong SignalTest::add_hook(const char* label, HookOptions options, Action action) {
  return g_signal_add_emission_hook(id, options.detail, call_hook,
                                    callee(label, std::move(action), options.stays),
                                    [](gpointer data) { note_release(data, nullptr); });
}

GClosure* SignalTest::keep(GClosure* floating) {
  g_closure_sink(g_closure_ref(floating));
  return closures_.emplace_back(floating);
}

std::string SignalTest::emit(GQuark detail) { return emit_on(object, detail); }

std::string SignalTest::emit_on(gpointer instance, GQuark detail) {
  result = kUntouched;
  g_signal_emit(instance, id, detail, &result);
  return trace();
}

std::string SignalTest::emitv(GQuark detail) {
  Value location(kUntouched);
  g_signal_emitv(Value(object).get(), id, detail, location.get());
  result = location.number();
  return trace();
}

int SignalTest::emit_nested(GQuark detail) {
  int nested_result = kUntouched;
  g_signal_emit(object, id, detail, &nested_result);
  return nested_result;
}

}  // namespace gsig::test
