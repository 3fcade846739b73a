// What connecting does to a GClosure, and how the closure is called.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

// Runs each test with one callee, which goes through the va marshaller, and in a full emission.
class Closures : public SignalTest, public testing::WithParamInterface<unsigned> {
 protected:
  Closures() { define({.flags = GetParam()}); }

  gulong attach(GClosure* connected) {
    return g_signal_connect_closure(object, "go", connected, FALSE);
  }

  static GClosure* watched_closure(const char* label, Action action = {}) {
    return g_cclosure_new(G_CALLBACK(call), callee(label, std::move(action)), note_release);
  }

  static void call_notifier(gpointer data, GClosure* /*closure*/) {
    call_swapped(static_cast<Callee*>(data));
  }

  static void add_guards(GClosure* guarded) {
    g_closure_add_marshal_guards(guarded, callee("pre"), call_notifier, callee("post"),
                                 call_notifier);
  }
};

INSTANTIATE_TEST_SUITE_P(, Closures, testing::Values(unsigned{G_SIGNAL_RUN_LAST}, kAlwaysFull),
                         [](const auto& run) { return run.index == 0 ? "Single" : "Full"; });

TEST_P(Closures, AConnectedClosureOrClassClosureIsReferencedAndSunk) {
  GClosure* connected = closure("a");
  GClosure* class_closure = closure("class");
  GClosure* overriding = closure("override");
  attach(connected);
  define({.name = "other", .class_closure = class_closure});
  g_signal_override_class_closure(id, new_subtype(type), overriding);
  for (const GClosure* taken : {connected, class_closure, overriding}) {
    EXPECT_FALSE(taken->floating);
    EXPECT_EQ(+taken->ref_count, 1);
  }
}

TEST_P(Closures, DisconnectingDropsAReferenceAndDoesNotInvalidate) {
  GClosure* shared = keep(watched_closure("a"));
  const gulong handler = attach(shared);
  EXPECT_EQ(+shared->ref_count, 2);
  g_signal_handler_disconnect(object, handler);
  EXPECT_EQ(+shared->ref_count, 1);
  EXPECT_FALSE(shared->is_invalid);
  attach(shared);
  EXPECT_EQ(emit(), "a");
}

TEST_P(Closures, TheLastDisconnectInvalidatesAndThenFinalizes) {
  GClosure* connected = watched_closure("a");
  g_closure_add_invalidate_notifier(connected, callee("invalidated"), call_notifier);
  g_signal_handler_disconnect(object, attach(connected));
  EXPECT_EQ(trace(), "invalidated ~a");
}

TEST_P(Closures, InvalidatingDisconnectsEveryUseOnEveryInstance) {
  GObject* other = make(type);
  GClosure* shared = keep(closure("a"));
  const gulong first = attach(shared);
  const gulong second = g_signal_connect_closure_by_id(object, id, 0, shared, TRUE);
  const gulong third = g_signal_connect_closure(other, "go", shared, FALSE);
  g_closure_invalidate(shared);
  EXPECT_FALSE(g_signal_handler_is_connected(object, first));
  EXPECT_FALSE(g_signal_handler_is_connected(object, second));
  EXPECT_FALSE(g_signal_handler_is_connected(other, third));
  EXPECT_EQ(+shared->ref_count, 1);
}

TEST_P(Closures, InvalidatingAfterTheDisconnectTouchesNoHandler) {
  GClosure* former = keep(closure("a"));
  g_signal_handler_disconnect(object, attach(former));
  connect("b");
  g_closure_invalidate(former);
  EXPECT_EQ(emit(), "b");
}

TEST_P(Closures, AnInvalidClassClosureStaysAndDoesNothing) {
  GClosure* class_closure = watched_closure("class");
  define({.name = "other", .flags = GetParam(), .class_closure = class_closure});
  g_closure_invalidate(class_closure);
  connect("a", {.signal = "other"});
  EXPECT_EQ(emit(), "a");
  EXPECT_EQ(+class_closure->ref_count, 1);
}

TEST_P(Closures, ADestroyNotifierGetsTheDataAndARealInvalidClosure) {
  const GClosureNotify inspect = [](gpointer data, GClosure* dying) {
    note(text("data:%d invalid:%d callback:%d", dying->data == data, dying->is_invalid,
              reinterpret_cast<GCClosure*>(dying)->callback == reinterpret_cast<gpointer>(call)));
  };
  g_signal_handler_disconnect(
      object, g_signal_connect_data(object, "go", G_CALLBACK(call), callee("a"), inspect, {}));
  EXPECT_EQ(trace(), "data:1 invalid:1 callback:1");
}

TEST_P(Closures, AClosureLivesUntilItsCallEnds) {
  gulong handler = 0;
  handler = attach(watched_closure("a", [&] {
    g_signal_handler_disconnect(object, handler);
    note("returning");
  }));
  EXPECT_EQ(emit(), "a returning ~a");
}

TEST_P(Closures, InMarshalIsSetDuringTheCall) {
  GClosure* connected = nullptr;
  connected = closure("a", [&] { note(text("in_marshal:%d", connected->in_marshal)); });
  attach(connected);
  EXPECT_EQ(emit(), "a in_marshal:1");
  EXPECT_FALSE(connected->in_marshal);
}

TEST_P(Closures, GuardsRunAroundTheOutermostCallOnly) {
  GClosure* guarded = closure("a", once([&] { emit_nested(); }));
  add_guards(guarded);
  attach(guarded);
  EXPECT_EQ(emit(), "pre a a post");
}

TEST_P(Closures, GuardsAddedAfterConnectingRunToo) {
  GClosure* guarded = closure("a");
  attach(guarded);
  EXPECT_EQ(emit(), "a");
  add_guards(guarded);
  EXPECT_EQ(emit(), "pre a post");
}

TEST_P(Closures, TheDataIsReadAtTheTimeOfTheCall) {
  GClosure* connected = closure("old");
  attach(connected);
  EXPECT_EQ(emit(), "old");
  connected->data = callee("new");
  EXPECT_EQ(emit(), "new");
}

TEST_P(Closures, AMetaMarshallerSetAfterConnectingIsUsedFromTheNextCall) {
  GClosure* connected = closure("a");
  attach(connected);
  EXPECT_EQ(emit(), "a");
  g_closure_set_meta_marshal(connected, callee("meta"),
                             [](GClosure*, GValue*, guint, const GValue*, gpointer, gpointer data) {
                               call_swapped(static_cast<Callee*>(data));
                             });
  EXPECT_EQ(emit(), "meta");
}

TEST_P(Closures, AClosureOfAnotherLanguageGetsTheValuesThroughItsOwnMarshaller) {
  define({.name = "twice", .flags = GetParam(), .returns = G_TYPE_INT, .parameters = {G_TYPE_INT}});
  GClosure* foreign = g_closure_new_simple(sizeof(GClosure), object);
  g_closure_set_marshal(foreign, [](GClosure* self, GValue* out, guint count, const GValue* values,
                                    gpointer, gpointer marshal_data) {
    EXPECT_EQ(count, 2U);
    EXPECT_EQ(g_value_get_object(&values[0]), self->data);
    EXPECT_EQ(marshal_data, nullptr);
    g_value_set_int(out, 2 * g_value_get_int(&values[1]));
  });
  g_signal_connect_closure(object, "twice", foreign, FALSE);
  g_signal_emit(object, id, 0, 21, &result);
  EXPECT_EQ(result, 42);
}

}  // namespace
}  // namespace gsig::test
