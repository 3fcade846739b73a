// Stopping an emission: from each stage, and which emission a stop reaches.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Stopping : public SignalTest {
 protected:
  // Runs every stage, with two handlers in each group, and stops in the callee at this position.
  std::string stop_at(int position) {
    const Action step = [this, position, count = std::make_shared<int>()] {
      if ((*count)++ == position) {
        stop();
        note("stopped");
      }
    };
    define({.flags = kEveryStage, .class_closure = closure("class", [this, step] {
                                    note_stage();
                                    step();
                                  })});
    add_hook("hook", step);
    connect("a", step);
    connect("b", step);
    connect("c", {.after = true}, step);
    connect("d", {.after = true}, step);
    return emit();
  }
};

TEST_F(Stopping, InTheFirstStageSkipsTheHooksToo) {
  EXPECT_EQ(stop_at(0), "class [first,new] stopped class [first,cleanup,new]");
}

TEST_F(Stopping, InAHookIsReportedAndIgnored) {
  EXPECT_EQ(stop_at(1),
            "class [first,new] hook stopped a b class [last,new] c d class [cleanup,new]");
  EXPECT_EQ(
      logged(),
      misuse("emission of signal \"go\" for instance '%p' cannot be stopped from emission hook",
             object));
}

TEST_F(Stopping, InAHandlerLetsItFinishAndGoesToCleanup) {
  EXPECT_EQ(stop_at(2), "class [first,new] hook a stopped class [first,cleanup,new]");
}

TEST_F(Stopping, InTheLastStageSkipsTheAfterHandlers) {
  EXPECT_EQ(stop_at(4), "class [first,new] hook a b class [last,new] stopped class [cleanup,new]");
}

TEST_F(Stopping, InAnAfterHandlerSkipsTheOthers) {
  EXPECT_EQ(stop_at(5),
            "class [first,new] hook a b class [last,new] c stopped class [cleanup,new]");
}

TEST_F(Stopping, InTheCleanupStageIsIgnoredSilently) {
  EXPECT_EQ(stop_at(7),
            "class [first,new] hook a b class [last,new] c d class [cleanup,new] stopped");
}

TEST_F(Stopping, ASecondStopIsSilentAndTheNextEmissionIsWhole) {
  define({.class_closure = closure("class")});
  connect("a", once([&] {
            g_signal_stop_emission_by_name(object, "go");
            stop();
          }));
  EXPECT_EQ(emit(), "a");
  EXPECT_EQ(emit(), "a class");
}

TEST_F(Stopping, ReachesOnlyTheNewestOfTwoEmissions) {
  define({.class_closure = closure("class")});
  connect("a", once([&] { emit_nested(); }));
  connect("b", once(stop));
  EXPECT_EQ(emit(), "a a b b class");
}

TEST_F(Stopping, ReachesAnOuterEmissionFromInsideAnotherSignal) {
  define({.name = "inner", .class_closure = closure("inner-class")});
  connect("inner", {.signal = "inner"}, stop);
  define({.class_closure = closure("outer-class")});
  connect("outer", [&] { g_signal_emit_by_name(object, "inner"); });
  EXPECT_EQ(emit(), "outer inner inner-class");
}

TEST_F(Stopping, NeedsExactlyTheEmissionsInstanceAndDetail) {
  GObject* other = make(type);
  define({.flags = kDetailed});
  connect("a", [&] {
    stop();
    g_signal_stop_emission(object, id, blue);
    g_signal_stop_emission(other, id, red);
  });
  connect("b", [&] { g_signal_stop_emission_by_name(object, "go::red"); });
  connect("c");
  EXPECT_EQ(emit(red), "a b");
  const auto nothing_to_stop = [](gpointer instance) {
    return misuse("no emission of signal \"go\" to stop for instance '%p'", instance);
  };
  EXPECT_EQ(logged(), nothing_to_stop(object) + nothing_to_stop(object) + nothing_to_stop(other));
}

}  // namespace
}  // namespace gsig::test
