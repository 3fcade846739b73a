// What an emission returns, with and without an accumulator.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

using Results = SignalTest;
using Accumulators = SignalTest;

TEST_F(Results, TheLastClosureToRunGivesTheResult) {
  define({.class_closure = closure("class", {}, 2), .returns = G_TYPE_INT});
  connect("a", {.result = 1});
  emit();
  EXPECT_EQ(result, 2);
  connect("after", {.after = true, .result = 3});
  emit();
  EXPECT_EQ(result, 3);
}

TEST_F(Results, AllClosuresWriteIntoOneValueThatIsNotReset) {
  define({.marshaller = [](GClosure*, GValue* out, guint, const GValue*, gpointer,
                           gpointer) { g_value_set_int(out, g_value_get_int(out) + 1); },
          .returns = G_TYPE_INT});
  connect("a");
  connect("b");
  emit();
  EXPECT_EQ(result, 2);
  emitv();
  EXPECT_EQ(result, kUntouched + 2);
}

TEST_F(Results, AnEmptySlotLeavesTheResultAlone) {
  define({.flags = kAlwaysFull, .class_closure = slot_closure(), .returns = G_TYPE_INT});
  connect("a", {.result = 1});
  emit();
  EXPECT_EQ(result, 1);
}

TEST_F(Results, TheCleanupClosuresResultIsDropped) {
  define({.flags = G_SIGNAL_RUN_CLEANUP,
          .class_closure = closure("class", {}, 9),
          .returns = G_TYPE_INT});
  EXPECT_EQ(emit(), "class");
  EXPECT_EQ(result, 0);
  connect("a", {.result = 1});
  EXPECT_EQ(emit(), "a class");
  EXPECT_EQ(result, 1);
}

TEST_F(Results, WhenNothingRunsAVariadicEmissionStoresZeroAndEmitvNothing) {
  for (const unsigned flags : {unsigned{G_SIGNAL_RUN_LAST}, kAlwaysFull}) {
    const std::string name = text("flags%u", flags);
    define({.name = name.c_str(), .flags = flags, .returns = G_TYPE_INT});
    emit();
    EXPECT_EQ(result, 0);
    emitv();
    EXPECT_EQ(result, kUntouched);
    g_signal_emit_by_name(object, name.c_str(), &result);
    EXPECT_EQ(result, 0);
  }
}

TEST_F(Results, TheCallerOwnsTheResultAndEarlierOnesAreDropped) {
  GObject* first = make(type);
  GObject* second = make(type);
  const auto give = [](gpointer, GObject* given) { return g_object_ref(given); };
  define({.returns = type});
  GObject* got = object;
  g_signal_emit(object, id, 0, &got);
  EXPECT_EQ(got, nullptr);

  for (GObject* newest : {first, second}) {
    g_signal_connect(object, "go", G_CALLBACK(+give), newest);
    g_signal_emit(object, id, 0, &got);
    ASSERT_EQ(got, newest);
    EXPECT_EQ(newest->ref_count, 2U);
    g_object_unref(got);
    EXPECT_EQ(first->ref_count, 1U);
  }
}

TEST_F(Results, ANullLocationIsReportedAfterEverythingHasRun) {
  define({.returns = G_TYPE_INT});
  for (const char* expected : {"", "a", "a a"}) {
    g_signal_emit(object, id, 0, nullptr);
    EXPECT_EQ(trace(), expected);
    EXPECT_EQ(logged(), null_int_location());
    connect("a", [] { EXPECT_EQ(logged(), ""); });
  }
}

TEST_F(Results, ARefusedEmissionLeavesTheLocationAlone) {
  define({.returns = G_TYPE_INT});
  g_signal_emit_by_name(object, "missing", &result);
  g_signal_emit(object, kUnknownId, 0, &result);
  g_signal_emit(object, id, red, &result);
  EXPECT_NE(logged(), "");
  EXPECT_EQ(result, kUntouched);
}

TEST_F(Results, EmitvRunsTheHandlersThoughItHasNoPlaceForTheResult) {
  define({.marshaller = [](GClosure* given, GValue*, guint, const GValue*, gpointer,
                           gpointer) { call_swapped(static_cast<Callee*>(given->data)); },
          .returns = G_TYPE_INT});
  connect("a");
  const bool checks = glib_checks_values();
  g_signal_emitv(Value(object).get(), id, 0, nullptr);
  EXPECT_EQ(trace(), checks ? "" : "a");
  EXPECT_EQ(logged(), checks ? critical("return value 'gint' for signal \"go\" is (NULL)") : "");
}

TEST_F(Results, EmitvLeavesAnUninitializedResultToTheMarshaller) {
  define({.returns = G_TYPE_INT});
  connect("a", {.result = 1});
  GValue unset = G_VALUE_INIT;
  const bool checks = glib_checks_values();
  g_signal_emitv(Value(object).get(), id, 0, &unset);
  EXPECT_EQ(trace(), checks ? "" : "a");
  EXPECT_EQ(logged(),
            checks ? critical("return value 'gint' for signal \"go\" is of type '(null)'") : "");
  EXPECT_EQ(G_VALUE_TYPE(&unset), G_TYPE_INVALID);
}

TEST_F(Results, OnlyADebugBuildsEmitvChecksTypesAndTheDetail) {
  define({.parameters = {G_TYPE_INT}});
  add_hook("hook");
  const GValue values[] = {pointer_value(object), pointer_value(nullptr)};
  const bool checks = glib_checks_values();
  g_signal_emitv(values, id, red, nullptr);
  EXPECT_EQ(trace(), checks ? "" : "hook");
  EXPECT_EQ(logged(), checks ? misuse("signal id '%u' does not support detail (%u)", id, red) : "");
}

TEST_F(Accumulators, OneRunsAfterEveryClosureButNotAfterHooks) {
  define({.flags = kEveryStage,
          .class_closure = closure("class", {}, 100),
          .accumulator = noting_sum,
          .returns = G_TYPE_INT});
  add_hook("hook");
  connect("a", {.result = 1});
  connect("b", {.after = true, .result = 2});
  EXPECT_EQ(emit(), "class +100 hook a +1 class +100 b +2 class +100");
  EXPECT_EQ(result, 303);
}

TEST_F(Accumulators, EachClosureWritesIntoAValueThatStartsAtZero) {
  define({.accumulator = noting_sum,
          .marshaller = [](GClosure*, GValue* out, guint, const GValue*, gpointer,
                           gpointer) { g_value_set_int(out, g_value_get_int(out) + 1); },
          .returns = G_TYPE_INT});
  connect("a");
  connect("b");
  EXPECT_EQ(emit(), "+1 +1");
}

TEST_F(Accumulators, FalseFromOneSkipsToTheCleanupStage) {
  define({.flags = G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP,
          .class_closure = closure("class", note_stage, 10),
          .accumulator = noting_sum,
          .returns = G_TYPE_INT});
  connect("a", {.result = -1});
  connect("b");
  connect("after", {.after = true});
  EXPECT_EQ(emit(), "a -1 class [first,cleanup] +10");
  EXPECT_EQ(result, 9);
}

TEST_F(Accumulators, OneSeesTheResultOfAClosureThatStoppedTheEmission) {
  define({.accumulator = noting_sum, .returns = G_TYPE_INT});
  connect("a", {.result = 7}, stop);
  EXPECT_EQ(emit(), "a +7");
  connect("b");
  EXPECT_EQ(emit(), "a +7");
  EXPECT_EQ(result, 7);
}

TEST_F(Accumulators, InEmitvOneStartsFromTheCallersValue) {
  define({.accumulator = noting_sum, .returns = G_TYPE_INT});
  connect("a", {.result = 1});
  emitv();
  EXPECT_EQ(result, kUntouched + 1);
}

TEST_F(Accumulators, TrueHandledStopsAtTheFirstTrue) {
  define({.accumulator = g_signal_accumulator_true_handled, .returns = G_TYPE_BOOLEAN});
  connect("a", {.result = FALSE});
  EXPECT_EQ(emit(), "a");
  EXPECT_EQ(result, FALSE);
  connect("b", {.result = TRUE});
  connect("c");
  EXPECT_EQ(emit(), "a b");
  EXPECT_EQ(result, TRUE);
}

TEST_F(Accumulators, FirstWinsStopsAtTheFirstResultThoughItIsZero) {
  define({.class_closure = closure("class", {}, 9),
          .accumulator = g_signal_accumulator_first_wins,
          .returns = G_TYPE_INT});
  EXPECT_EQ(emit(), "class");
  EXPECT_EQ(result, 9);
  connect("a", {.result = 0});
  connect("b", {.result = 2});
  EXPECT_EQ(emit(), "a");
  EXPECT_EQ(result, 0);
}

TEST_F(Accumulators, ACleanupClosureOverwritesTheResultOfBothStockAccumulators) {
  const std::pair<const char*, GSignalAccumulator> stock[] = {
      {"first-wins", g_signal_accumulator_first_wins},
      {"true-handled", g_signal_accumulator_true_handled},
  };
  for (const auto& [name, accumulator] : stock) {
    define({.name = name,
            .flags = G_SIGNAL_RUN_CLEANUP,
            .class_closure = closure("class", {}, FALSE),
            .accumulator = accumulator,
            .returns = G_TYPE_BOOLEAN});
    connect("a", {.signal = name, .result = TRUE});
    EXPECT_EQ(emit(), "a class");
    EXPECT_EQ(result, FALSE);
  }
}

TEST_F(Accumulators, TheStockOnesCanBeCalledDirectly) {
  Value total(1);
  EXPECT_FALSE(g_signal_accumulator_first_wins(nullptr, total.get(), Value(2).get(), nullptr));
  EXPECT_EQ(total.number(), 2);

  GValue handled{};
  GValue returned{};
  g_value_init(&handled, G_TYPE_BOOLEAN);
  g_value_init(&returned, G_TYPE_BOOLEAN);
  for (const gboolean answer : {true, false}) {
    g_value_set_boolean(&returned, answer);
    EXPECT_EQ(g_signal_accumulator_true_handled(nullptr, &handled, &returned, nullptr), !answer);
    EXPECT_EQ(g_value_get_boolean(&handled), answer);
  }
}

}  // namespace
}  // namespace gsig::test
