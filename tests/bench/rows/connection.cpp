// Rows that time what is done to handlers between emissions.
//
// The timed work emits nothing. Untimed emissions, before and after it, show that it had its
// effect.

#include "tests/bench/rows/rows.hpp"
#include "tests/bench/rows/subject.hpp"

namespace bench {
namespace {

void expect_handlers(GObject* object, int count) {
  emit_changed(object);
  expect_calls(count);
}

// `connect_one` takes an emitter and a receiver, and returns the id of the handler.
template <class Connect>
void add_connect_row(const std::string& name, Connect connect_one) {
  add_row(name, [=](benchmark::State& state) {
    const Object object = make_object();
    const Object receiver = make_object();
    const gulong id = connect_one(object.get(), receiver.get());
    expect_handlers(object.get(), 1);
    g_signal_handler_disconnect(object.get(), id);

    repeat(state, 0, [&] {
      g_signal_handler_disconnect(object.get(), connect_one(object.get(), receiver.get()));
    });
    expect_handlers(object.get(), 0);
  });
}

gulong connect_function(GObject* object, GObject* receiver) {
  return g_signal_connect(object, "changed", G_CALLBACK(on_changed), receiver);
}

gulong connect_closure(GObject* object, GObject* receiver) {
  GClosure* closure = g_cclosure_new(G_CALLBACK(on_changed), receiver, nullptr);
  return g_signal_connect_closure(object, "changed", closure, FALSE);
}

gulong connect_object(GObject* object, GObject* receiver) {
  return g_signal_connect_object(object, "changed", G_CALLBACK(on_changed), receiver,
                                 G_CONNECT_DEFAULT);
}

void block_and_unblock(benchmark::State& state) {
  const Object object = make_object();
  const gulong id = connect_function(object.get(), nullptr);
  g_signal_handler_block(object.get(), id);
  expect_handlers(object.get(), 0);
  g_signal_handler_unblock(object.get(), id);

  repeat(state, 0, [&] {
    g_signal_handler_block(object.get(), id);
    g_signal_handler_unblock(object.get(), id);
  });
  expect_handlers(object.get(), 1);
}

template <int Handlers>
void create_and_destroy(benchmark::State& state) {
  const auto create = [] {
    Object object = make_object();
    connect_changed(object.get(), Handlers);
    return object;
  };
  repeat(state, 0, create);
  // This one takes the address of the last, and would inherit any handler left behind.
  expect_handlers(create().get(), Handlers);
}

void disconnect_by_data(benchmark::State& state) {
  constexpr int handlers = 10'000;
  Object object;
  repeat(state, 0, [&] {
    state.PauseTiming();
    object = make_object();
    connect_changed(object.get(), handlers);
    expect_handlers(object.get(), handlers);
    state.ResumeTiming();

    for (int index = 0; index < handlers; ++index)
      g_signal_handlers_disconnect_by_data(object.get(), handler_data(index));
    expect_handlers(object.get(), 0);
  });
}

}  // namespace

void add_connection_rows() {
  add_connect_row("connect", connect_function);
  add_connect_row("connect_closure", connect_closure);
  add_connect_row("connect_object", connect_object);
  add_row("block", block_and_unblock);
  add_row("object_with_3", create_and_destroy<3>);
  add_row("object_with_0", create_and_destroy<0>);
  add_row("disconnect_by_data", disconnect_by_data);
}

}  // namespace bench
