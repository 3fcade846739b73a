// Connecting, blocking and disconnecting, and handler ids.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Connecting : public SignalTest {
 protected:
  Connecting() { define({.class_closure = closure("class")}); }

  // The arguments of the last call of record().
  static inline gpointer first_argument = nullptr;
  static inline gpointer last_argument = nullptr;
  static inline guint references_to_last = 0;

  static void record(gpointer first, gpointer last) {
    note("recorded");
    first_argument = first;
    last_argument = last;
  }

  static void count_references(gpointer /*instance*/, GObject* data) {
    references_to_last = data->ref_count;
  }
};

using Blocking = Connecting;

TEST_F(Connecting, IdsStepByOneAcrossInstancesAndAreNeverReused) {
  const gulong first = connect("a");
  EXPECT_EQ(connect("b", {.instance = make(type)}), first + 1);
  g_signal_handler_disconnect(object, first);
  EXPECT_EQ(connect("refused", {.signal = "missing"}), 0U);
  EXPECT_NE(logged(), "");
  EXPECT_EQ(g_signal_connect_closure(object, "go", closure("c"), FALSE), first + 2);
  EXPECT_EQ(g_signal_connect_object(object, "go", G_CALLBACK(record), object, {}), first + 3);
  EXPECT_LT(first, gulong{G_MAXINT});
}

TEST_F(Connecting, AHandlerHearsOnlyItsOwnInstanceAndSignal) {
  GObject* other = make(type);
  connect("mine");
  connect("theirs", {.instance = other});
  connect("notified", {.signal = "notify"});
  EXPECT_EQ(emit(), "mine class");
  EXPECT_EQ(emit_on(other), "theirs class");
}

TEST_F(Connecting, HandlersRunInConnectionOrderWithinTheirGroup) {
  g_signal_connect_after(object, "go", G_CALLBACK(call), callee("after1"));
  g_signal_connect(object, "go", G_CALLBACK(call), callee("normal1"));
  g_signal_connect_closure(object, "go", closure("after2"), TRUE);
  g_signal_connect_closure_by_id(object, id, 0, closure("normal2"), FALSE);
  g_signal_connect_closure_by_id(object, id, 0, closure("after3"), 2);
  EXPECT_EQ(emit(), "normal1 normal2 class after1 after2 after3");
}

TEST_F(Connecting, ANewHandlerGoesLastThoughAnEarlierOneHasLeft) {
  const gulong first = connect("a");
  connect("b");
  g_signal_handler_disconnect(object, first);
  connect("c");
  EXPECT_EQ(emit(), "b c class");
}

TEST_F(Connecting, TheInstanceComesFirstAndTheDataLastUnlessSwapped) {
  const gulong plain = g_signal_connect(object, "go", G_CALLBACK(record), &result);
  emit();
  EXPECT_EQ(first_argument, object);
  EXPECT_EQ(last_argument, &result);

  g_signal_handler_disconnect(object, plain);
  g_signal_connect_swapped(object, "go", G_CALLBACK(record), &result);
  emit();
  EXPECT_EQ(first_argument, &result);
  EXPECT_EQ(last_argument, object);
}

TEST_F(Connecting, TakesNoReferenceOnTheInstance) {
  const ReferenceWatch watch(object);
  connect("a");
  g_signal_connect_closure(object, "go", closure("b"), FALSE);
  EXPECT_EQ(trace(), "");
}

TEST_F(Connecting, TheSameCallbackOrClosureMayBeConnectedManyTimes) {
  Callee* data = callee("function");
  GClosure* shared = closure("closure");
  for (int i = 0; i < 2; ++i) {
    g_signal_connect(object, "go", G_CALLBACK(call), data);
    g_signal_connect_closure(object, "go", shared, FALSE);
  }
  EXPECT_EQ(emit(), "function closure function closure class");
}

TEST_F(Connecting, AFailureReleasesNothingAndLeavesTheClosureFloating) {
  GClosure* unused = closure("a");
  EXPECT_EQ(connect("a", {.signal = "missing", .notes_release = true}), 0U);
  EXPECT_EQ(connect("a", {.signal = "go::red", .notes_release = true}), 0U);
  EXPECT_EQ(g_signal_connect_closure(object, "missing", unused, FALSE), 0U);
  EXPECT_EQ(g_signal_connect_closure_by_id(object, id, red, unused, FALSE), 0U);
  EXPECT_NE(logged(), "");
  EXPECT_EQ(trace(), "");
  EXPECT_TRUE(unused->floating);
  EXPECT_EQ(+unused->ref_count, 1);
  keep(unused);
}

TEST_F(Connecting, IsConnectedAnswersForAnyIdWithoutAMessage) {
  const gulong handler = connect("a");
  EXPECT_TRUE(g_signal_handler_is_connected(object, handler));
  EXPECT_FALSE(g_signal_handler_is_connected(make(type), handler));
  EXPECT_FALSE(g_signal_handler_is_connected(object, 0));
  EXPECT_FALSE(g_signal_handler_is_connected(object, G_MAXULONG));
  EXPECT_FALSE(g_signal_handler_is_connected(object, handler + G_MAXULONG / 2 + 1));
  g_signal_handler_disconnect(object, handler);
  EXPECT_FALSE(g_signal_handler_is_connected(object, handler));
  EXPECT_EQ(emit(), "class");
}

TEST_F(Connecting, ClearingZeroesTheVariableAndThenDisconnects) {
  gulong handler = 0;
  handler = connect("a", {.on_release = [&] { note(std::to_string(handler)); }});
  (g_clear_signal_handler)(&handler, object);
  EXPECT_EQ(emit(), "~a 0 class");
}

TEST_F(Connecting, ClearingIdZeroDoesNotLookAtTheInstance) {
  gulong handler = 0;
  (g_clear_signal_handler)(&handler, nullptr);
  EXPECT_EQ(logged(), "");
}

TEST_F(Connecting, ConnectObjectWithoutAnObjectPassesNull) {
  last_argument = object;
  g_signal_connect_object(object, "go", G_CALLBACK(record), nullptr, G_CONNECT_AFTER);
  EXPECT_EQ(emit(), "class recorded");
  EXPECT_EQ(last_argument, nullptr);
}

TEST_F(Connecting, ConnectObjectHonoursAfterAndSwapped) {
  GObject* listener = make(type);
  g_signal_connect_object(object, "go", G_CALLBACK(record), listener,
                          GConnectFlags(G_CONNECT_AFTER | G_CONNECT_SWAPPED));
  EXPECT_EQ(emit(), "class recorded");
  EXPECT_EQ(first_argument, listener);
  EXPECT_EQ(last_argument, object);
}

TEST_F(Connecting, ConnectObjectReferencesItsObjectOnlyDuringACall) {
  GObject* listener = make(type);
  g_signal_connect_object(object, "go", G_CALLBACK(count_references), listener, {});
  const ReferenceWatch watch(listener);
  EXPECT_EQ(emit(), "ref unref class");
  EXPECT_EQ(references_to_last, 2U);
}

TEST_F(Connecting, ConnectObjectReferencesItsObjectAgainIfTheAccumulatorEmits) {
  static Action emit_again;
  emit_again = once([&] { emit_nested(); });
  define({.name = "sum",
          .accumulator = [](auto...) -> gboolean { return emit_again(), TRUE; },
          .returns = G_TYPE_INT});
  GObject* listener = make(type);
  g_signal_connect_object(object, "sum", G_CALLBACK(count_references), listener, {});
  const ReferenceWatch watch(listener);
  EXPECT_EQ(emit(), "ref unref ref unref");
}

TEST_F(Connecting, DisposingTheObjectOfConnectObjectDisconnectsTheHandler) {
  GObject* disposed = make(type);
  GObject* dropped = make(type);
  const gulong first = g_signal_connect_object(object, "go", G_CALLBACK(record), disposed, {});
  const gulong second = g_signal_connect_object(object, "go", G_CALLBACK(record), dropped, {});
  g_object_run_dispose(disposed);
  EXPECT_FALSE(g_signal_handler_is_connected(object, first));
  EXPECT_EQ(emit(), "recorded class");
  drop(dropped);
  EXPECT_FALSE(g_signal_handler_is_connected(object, second));
  EXPECT_EQ(emit(), "class");
}

TEST_F(Connecting, TheObjectOfConnectObjectMayOutliveTheInstance) {
  GObject* listener = make(type);
  note_death_of(listener);
  g_signal_connect_object(object, "go", G_CALLBACK(record), listener, {});
  drop(object);
  drop(listener);
  EXPECT_EQ(trace(), "dispose chained finalize");
}

TEST_F(Blocking, AHandlerBlockedTwiceRunsOnlyAfterTheSecondUnblock) {
  const gulong handler = connect("a");
  connect("b");
  g_signal_handler_block(object, handler);
  g_signal_handler_block(object, handler);
  g_signal_handler_unblock(object, handler);
  EXPECT_EQ(emit(), "b class");
  g_signal_handler_unblock(object, handler);
  EXPECT_EQ(emit(), "a b class");
}

TEST_F(Blocking, CountsUpTo65535) {
  const gulong handler = connect("a", {.after = true});
  for (int i = 0; i < 65535; ++i) {
    g_signal_handler_block(object, handler);
  }
  for (int i = 0; i < 65534; ++i) {
    g_signal_handler_unblock(object, handler);
  }
  EXPECT_EQ(emit(), "class");
  g_signal_handler_unblock(object, handler);
  EXPECT_EQ(emit(), "class a");
}

TEST_F(Blocking, AnExtraUnblockIsReportedAndEarnsNoCredit) {
  const gulong handler = connect("a");
  g_signal_handler_unblock(object, handler);
  EXPECT_EQ(logged(), misuse("handler '%lu' of instance '%p' is not blocked", handler, object));
  g_signal_handler_block(object, handler);
  EXPECT_EQ(emit(), "class");
}

TEST_F(Blocking, ABlockedHandlerIsConnectedAndCanBeDisconnected) {
  const gulong handler = connect("a", {.notes_release = true});
  g_signal_handler_block(object, handler);
  EXPECT_TRUE(g_signal_handler_is_connected(object, handler));
  g_signal_handler_disconnect(object, handler);
  EXPECT_EQ(trace(), "~a");
}

}  // namespace
}  // namespace gsig::test
