// G_SIGNAL_NO_RECURSE: an emission inside the same one restarts it instead of nesting.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Restarting : public SignalTest {
 protected:
  static constexpr unsigned kLast = G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE;
  static constexpr unsigned kAll = kEveryStage | G_SIGNAL_NO_RECURSE;

  // An action that emits again on its call with this number, from 0.
  Action request_on(int call_number) {
    return [this, call_number, count = 0]() mutable {
      if (count++ == call_number) {
        emit_nested();
        note("requested");
      }
    };
  }
};

TEST_F(Restarting, TheInnerEmissionCallsNothingAndTheOuterStartsAgainWithItsHooks) {
  define({.flags = kAll, .class_closure = closure("*")});
  add_hook("hook");
  connect("a", request_on(0));
  connect("b");
  EXPECT_EQ(emit(), "* hook a requested * hook a b * *");
}

TEST_F(Restarting, WorksFromTheFirstStage) {
  define({.flags = kAll, .class_closure = closure("*", request_on(0))});
  add_hook("hook");
  EXPECT_EQ(emit(), "* requested * hook * *");
}

TEST_F(Restarting, WorksFromTheLastStageAndFromAnAfterHandler) {
  define({.flags = kAll, .class_closure = closure("*", request_on(1))});
  connect("after", {.after = true}, request_on(0));
  EXPECT_EQ(emit(), "* * requested * * after requested * * after *");
}

TEST_F(Restarting, WorksFromTheCleanupStage) {
  define({.flags = kAll, .class_closure = closure("*", request_on(2))});
  connect("a");
  EXPECT_EQ(emit(), "* a * * requested * a * *");
}

TEST_F(Restarting, FromAHookWaitsForAllTheHooks) {
  define({.flags = kLast});
  add_hook("first", request_on(0));
  add_hook("second");
  connect("a");
  EXPECT_EQ(emit(), "first requested second first second a");
}

TEST_F(Restarting, KeepsTheResultSoFarAndSetsTheFirstRunBitAgain) {
  define({.flags = kLast, .accumulator = noting_sum, .returns = G_TYPE_INT});
  connect("a", {.result = 1}, note_stage);
  connect("b", {.result = 10}, request_on(0));
  EXPECT_EQ(emit(), "a [first,new] +1 b requested +10 a [first,new] +1 b +10");
  EXPECT_EQ(result, 22);
}

TEST_F(Restarting, TheInnerArgumentsAreCollectedAndDroppedAndTheOuterOnesKept) {
  Box outer{"outer"};
  Box inner{"inner"};
  const auto name = [](gpointer, Box* box, gpointer) { note(box->name); };
  define({.flags = kLast, .parameters = {box_type()}});
  g_signal_connect(object, "go", G_CALLBACK(+name), nullptr);
  connect("a", once([&] { g_signal_emit(object, id, 0, &inner); }));
  g_signal_emit(object, id, 0, &outer);
  EXPECT_EQ(trace(), "copy:outer outer a copy:inner free:inner outer a free:outer");
}

TEST_F(Restarting, TheInnerResultIsZeroOrForEmitvUntouched) {
  define({.flags = kLast, .returns = G_TYPE_INT});
  connect("a", {.result = 7}, once([&] {
            EXPECT_EQ(emit_nested(), 0);
            Value location(kUntouched);
            g_signal_emitv(Value(object).get(), id, 0, location.get());
            EXPECT_EQ(location.number(), kUntouched);
          }));
  EXPECT_EQ(emit(), "a a");
  EXPECT_EQ(result, 7);
}

TEST_F(Restarting, AnotherDetailOrInstanceRecursesNormally) {
  GObject* other = make(type);
  define({.flags = kLast | G_SIGNAL_DETAILED, .class_closure = closure("class")});
  connect("a", once([&] {
            emit_nested(blue);
            emit_nested();
            g_signal_emit(other, id, red);
          }));
  EXPECT_EQ(emit(red), "a a class a class class class");
}

TEST_F(Restarting, IncludesHandlersConnectedMeanwhile) {
  define({.flags = kLast});
  connect("a", once([&] {
            connect("added");
            emit_nested();
          }));
  EXPECT_EQ(emit(), "a a added");
}

TEST_F(Restarting, SeveralRequestsMakeOneRestart) {
  define({.flags = kLast});
  connect("a", once([&] {
            emit_nested();
            emit_nested();
          }));
  EXPECT_EQ(emit(), "a a");
}

TEST_F(Restarting, ARequestBeatsAStopInEitherOrder) {
  define({.flags = kLast, .class_closure = closure("class")});
  connect("a", once([&] {
            stop();
            emit_nested();
          }));
  connect("b", once([&] {
            emit_nested();
            stop();
          }));
  EXPECT_EQ(emit(), "a a b a b class");
}

TEST_F(Restarting, ARequestBeatsFalseFromTheAccumulator) {
  define({.flags = kLast, .accumulator = noting_sum, .returns = G_TYPE_INT});
  connect("a", {.result = -1}, request_on(0));
  connect("b");
  EXPECT_EQ(emit(), "a requested -1 a -1");
}

TEST_F(Restarting, ASilentEmissionRequestsNoRestart) {
  gulong handler = 0;
  bool sets = true;
  handler = connect("a", {.signal = "notify::width"}, [&] {
    if (std::exchange(sets, false)) {
      g_signal_handler_block(object, handler);
      g_object_set(object, "width", 2, nullptr);
      g_signal_handler_unblock(object, handler);
    }
  });
  g_object_notify(object, "width");
  EXPECT_EQ(trace(), "a");

  sets = true;
  connect("b", {.signal = "notify"});
  g_object_notify(object, "width");
  EXPECT_EQ(trace(), "a a b");
}

}  // namespace
}  // namespace gsig::test
