// Finding handlers by criteria, and acting on all that match.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Matching : public SignalTest {
 protected:
  Matching() { define({.flags = kDetailed}); }

  // What to compare with. The mask says which of them count.
  struct Criteria {
    guint signal = 0;
    GQuark detail = 0;
    GClosure* closure = nullptr;
    gpointer function = reinterpret_cast<gpointer>(call);
    gpointer data = nullptr;
  };

  template <typename Function>
  auto apply(Function function, unsigned mask, const Criteria& by) {
    return function(object, GSignalMatchType(mask), by.signal, by.detail, by.closure, by.function,
                    by.data);
  }

  gulong find(unsigned mask, const Criteria& by) { return apply(g_signal_handler_find, mask, by); }
  guint disconnect_all() {
    return apply(g_signal_handlers_disconnect_matched, G_SIGNAL_MATCH_FUNC, Criteria{});
  }

  bool pending(GQuark detail, gboolean may_be_blocked = FALSE) {
    return g_signal_has_handler_pending(object, id, detail, may_be_blocked);
  }

  // Connects four handlers in the reverse of the order in which they are searched.
  void connect_backwards() {
    define({.name = "later"});
    connect("4", {.signal = "later", .notes_release = true});
    connect("3", {.after = true, .notes_release = true});
    connect("1", {.signal = "go::red", .notes_release = true});
    connect("2", {.notes_release = true});
  }

  static void other_function(gpointer /*instance*/, Callee* data) { note(data->label + "'"); }
};

TEST_F(Matching, AllSelectedCriteriaMustHold) {
  GClosure* connected = closure("a");
  const gulong handler = g_signal_connect_closure(object, "go::red", connected, FALSE);
  const Criteria right = {
      .signal = id, .detail = red, .closure = connected, .data = connected->data};
  const std::pair<unsigned, std::function<void(Criteria&)>> mistakes[] = {
      {G_SIGNAL_MATCH_ID, [](Criteria& by) { by.signal = kUnknownId; }},
      {G_SIGNAL_MATCH_DETAIL, [&](Criteria& by) { by.detail = blue; }},
      {G_SIGNAL_MATCH_CLOSURE, [&](Criteria& by) { by.closure = keep(closure("b")); }},
      {G_SIGNAL_MATCH_FUNC, [](Criteria& by) { by.function = nullptr; }},
      {G_SIGNAL_MATCH_DATA, [](Criteria& by) { by.data = nullptr; }},
  };
  for (const auto& [criterion, spoil] : mistakes) {
    Criteria wrong = right;
    spoil(wrong);
    for (unsigned mask = 1; mask <= G_SIGNAL_MATCH_MASK; ++mask) {
      EXPECT_EQ(find(mask, wrong), (mask & criterion) != 0 ? 0 : handler)
          << "mask " << mask << ", wrong in " << criterion;
    }
  }
  EXPECT_EQ(find(0, right), 0U);
}

TEST_F(Matching, DetailZeroMatchesOnlyHandlersWithoutADetail) {
  const gulong detailed = connect("red", {.signal = "go::red"});
  const gulong plain = connect("plain");
  EXPECT_EQ(find(G_SIGNAL_MATCH_DETAIL, {.detail = 0}), plain);
  EXPECT_EQ(find(G_SIGNAL_MATCH_DETAIL, {.detail = red}), detailed);
  EXPECT_EQ(find(G_SIGNAL_MATCH_DETAIL, {.detail = blue}), 0U);
}

TEST_F(Matching, UnblockedLeavesOutBlockedHandlers) {
  g_signal_handler_block(object, connect("blocked"));
  const gulong unblocked = connect("unblocked");
  EXPECT_EQ(find(G_SIGNAL_MATCH_UNBLOCKED, {}), unblocked);
}

TEST_F(Matching, DataIsComparedWithTheClosuresCurrentDataAmongFewOrManyHandlers) {
  for (const int others : {0, 200}) {
    GClosure* connected = closure("old");
    const gulong handler = g_signal_connect_closure(object, "go", connected, FALSE);
    for (int i = 0; i < others; ++i) {
      connect("other");
    }
    EXPECT_EQ(find(G_SIGNAL_MATCH_DATA, {.data = connected->data}), handler);
    gpointer old_data = std::exchange(connected->data, callee("new"));
    EXPECT_EQ(find(G_SIGNAL_MATCH_DATA, {.data = old_data}), 0U);
    EXPECT_EQ(find(G_SIGNAL_MATCH_DATA, {.data = connected->data}), handler);
  }
}

TEST_F(Matching, FuncMatchesSwappedHandlersAndThoseTiedToAnObject) {
  GObject* listener = make(type);
  g_signal_connect_swapped(object, "go", G_CALLBACK(call), nullptr);
  const gulong tied = g_signal_connect_object(object, "go", G_CALLBACK(call), listener, {});
  EXPECT_EQ(find(G_SIGNAL_MATCH_DATA, {.data = listener}), tied);
  EXPECT_EQ(disconnect_all(), 2U);
}

TEST_F(Matching, FuncDoesNotMatchAClosureWithAnotherMarshallerOrAMetaMarshaller) {
  GClosure* generic = closure("generic");
  g_closure_set_marshal(generic, g_cclosure_marshal_generic);
  g_signal_connect_closure(object, "go", generic, FALSE);
  GClosure* meta = closure("meta");
  const gulong handler = g_signal_connect_closure(object, "go", meta, FALSE);
  EXPECT_EQ(find(G_SIGNAL_MATCH_FUNC, {}), handler);
  g_closure_set_meta_marshal(meta, nullptr, g_cclosure_marshal_VOID__VOID);
  EXPECT_EQ(find(G_SIGNAL_MATCH_FUNC, {}), 0U);
}

TEST_F(Matching, TheSearchGoesBySignalIdThenNormalThenAfterHandlers) {
  connect_backwards();
  while (const gulong first = find(G_SIGNAL_MATCH_FUNC, {})) {
    g_signal_handler_disconnect(object, first);
  }
  EXPECT_EQ(trace(), "~1 ~2 ~3 ~4");
}

TEST_F(Matching, MatchesAreActedOnInReverseSearchOrder) {
  connect_backwards();
  EXPECT_EQ(disconnect_all(), 4U);
  EXPECT_EQ(trace(), "~4 ~3 ~2 ~1");
}

TEST_F(Matching, TheMatchedFunctionsNeedAClosureFunctionOrDataOrFromVersion78AnId) {
  connect("a");
  for (const auto function : {g_signal_handlers_block_matched, g_signal_handlers_unblock_matched,
                              g_signal_handlers_disconnect_matched}) {
    EXPECT_EQ(apply(function, 0, {}), 0U);
    EXPECT_EQ(apply(function, G_SIGNAL_MATCH_DETAIL | G_SIGNAL_MATCH_UNBLOCKED, {}), 0U);
    EXPECT_EQ(apply(function, G_SIGNAL_MATCH_ID, {.signal = id}), glib_at_least(77) ? 1U : 0U);
  }
  EXPECT_EQ(emit(), glib_at_least(77) ? "" : "a");
}

TEST_F(Matching, TheByFuncMacrosNeedBothFunctionAndData) {
  Callee* data = callee("a");
  auto* function = reinterpret_cast<gpointer>(call);
  g_signal_connect(object, "go", G_CALLBACK(call), data);
  g_signal_connect(object, "go", G_CALLBACK(other_function), data);
  g_signal_connect(object, "go", G_CALLBACK(call), data);
  connect("b");
  EXPECT_EQ(g_signal_handlers_block_by_func(object, function, data), 2U);
  EXPECT_EQ(emit(), "a' b");
  EXPECT_EQ(g_signal_handlers_unblock_by_func(object, function, data), 2U);
  EXPECT_EQ(emit(), "a a' a b");
  EXPECT_EQ(g_signal_handlers_disconnect_by_func(object, function, data), 2U);
  EXPECT_EQ(emit(), "a' b");
  EXPECT_EQ(g_signal_handlers_disconnect_by_data(object, data), 1U);
  EXPECT_EQ(emit(), "b");
}

TEST_F(Matching, EachMatchIsReleasedBeforeTheNextIsDisconnected) {
  const gulong first = connect("a", {.notes_release = true});
  connect("b", {.on_release = [&] { EXPECT_TRUE(g_signal_handler_is_connected(object, first)); }});
  disconnect_all();
  EXPECT_EQ(trace(), "~b ~a");
}

TEST_F(Matching, TheSetIsFixedFirstAndAMatchThatLeftMeanwhileIsCounted) {
  const gulong first = connect("a", {.notes_release = true});
  connect("b", {.on_release = [&] {
            g_signal_handler_disconnect(object, first);
            connect("added");
          }});
  EXPECT_EQ(disconnect_all(), 2U);
  EXPECT_EQ(emit(), "~b ~a added");
}

TEST_F(Matching, UnblockingReportsAndCountsEachMatchThatIsNotBlocked) {
  const gulong first = connect("a");
  g_signal_handler_block(object, connect("b"));
  const gulong third = connect("c");
  EXPECT_EQ(apply(g_signal_handlers_unblock_matched, G_SIGNAL_MATCH_FUNC, {}), 3U);
  EXPECT_EQ(logged(), misuse("handler '%lu' of instance '%p' is not blocked", third, object) +
                          misuse("handler '%lu' of instance '%p' is not blocked", first, object));
  EXPECT_EQ(emit(), "a b c");
}

TEST_F(Matching, PendingComparesTheDetailForEquality) {
  const gulong plain = connect("plain");
  EXPECT_TRUE(pending(0));
  EXPECT_FALSE(pending(red));
  g_signal_handler_disconnect(object, plain);
  connect("red", {.signal = "go::red", .after = true});
  EXPECT_FALSE(pending(0));
  EXPECT_TRUE(pending(red));
}

TEST_F(Matching, PendingCountsABlockedHandlerOnlyIfAsked) {
  g_signal_handler_block(object, connect("a"));
  EXPECT_FALSE(pending(0, FALSE));
  EXPECT_TRUE(pending(0, TRUE));
}

TEST_F(Matching, PendingCountsAnOverrideButNoClassClosureOrHook) {
  const GType child = new_subtype(type);
  define({.name = "other", .flags = kDetailed, .class_closure = closure("class")});
  add_hook("hook");
  g_signal_override_class_closure(id, child, closure("override"));
  EXPECT_FALSE(pending(0));
  object = make(new_subtype(child));
  EXPECT_TRUE(pending(0));
  EXPECT_TRUE(pending(red));
}

TEST_F(Matching, NothingIsPendingOnAnInstanceOfAnUnrelatedType) {
  EXPECT_FALSE(g_signal_has_handler_pending(make(G_TYPE_OBJECT), id, 0, TRUE));
}

}  // namespace
}  // namespace gsig::test
