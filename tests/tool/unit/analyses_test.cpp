#include <gtest/gtest.h>

#include "tool/analyses/census.hpp"
#include "tool/analyses/costs.hpp"
#include "tool/process/launches.hpp"

namespace gsig::tool::analyses_test {
namespace {

class Analyses : public testing::Test {
 protected:
  Callback* callback(const char* name) {
    Frame& frame = recording.frames.emplace_back();
    frame.function = name;
    Callback& made = recording.callbacks.emplace_back();
    made.frame = &frame;
    return &made;
  }

  HandlerGroup* group(const char* callback_name) {
    HandlerGroup& made = recording.handler_groups.emplace_back();
    made.signal = &signal;
    made.callback = callback(callback_name);
    made.connected = &recording.stacks.emplace_back();
    return &made;
  }

  OpenLevel call(CallRow& row, Nanoseconds elapsed, Nanoseconds nested, Nanoseconds waiting) {
    OpenLevel level;
    level.kind = LevelKind::handler;
    level.signal = &signal;
    level.row = &row;
    level.elapsed = elapsed;
    level.nested = nested;
    level.waiting = waiting;
    return level;
  }

  Recording recording;
  const Filter everything{};
  SignalName signal{"Door", "closed", ""};
};

TEST_F(Analyses, GroupsWithTheSameNamesShareALineOfTheCensus) {
  HandlerGroup* first = group("a");
  HandlerGroup* second = group("a");
  HandlerGroup* steady = group("b");
  Census census{everything, CensusOrder::growth};
  census.add({1, false, {{first, 1}, {steady, 100}}});
  census.add({2, false, {{second, 2}}});
  ASSERT_EQ(census.present().size(), 2U);
  EXPECT_EQ(census.present()[0]->live, 3);  // It grew, so it comes before the larger.

  census.add({3, false, {{first, 0}, {second, 0}}});
  census.add({4, true, {}});
  ASSERT_EQ(census.former().size(), 1U);
  EXPECT_EQ(census.former()[0]->peak, 3);
  EXPECT_EQ(census.former()[0]->growths, 2U);
  EXPECT_EQ(census.peak(), 103);
}

TEST_F(Analyses, AnUnfinishedRecursiveCallIsTimedOnceAndWithoutItsWaiting) {
  CallRow& row = recording.call_rows.emplace_back();
  row.signal = &signal;
  row.callback = callback("a");
  OpenLevel emission;
  emission.signal = &signal;
  recording.open_threads.push_back(
      {nullptr, 1, 4, {emission, call(row, 1000, 100, 0), emission, call(row, 600, 0, 500)}});

  const Costs costs = costs_of(recording, everything, CostOrder{});
  const HandlerCost& cost = costs.handlers.at(0);
  EXPECT_EQ(cost.total, 500U);
  EXPECT_EQ(cost.self, 400U);
  EXPECT_EQ(cost.waiting, 500U);
  EXPECT_EQ(cost.unfinished, 2U);
  EXPECT_EQ(costs.signals.at(0).total, 500U);
}

TEST(Launches, OnlyAProgramThatStartedAndNeverAnsweredIsMissed) {
  const std::atomic<bool> yes = true;
  Launches launches;
  launches.announced(1);  // Before posix_spawn() has returned.
  launches.expect(1, "seen", Launches::Obstacle::none, nullptr);
  launches.expect(1, "failed", Launches::Obstacle::environment, &yes);
  launches.expect(2, "boxed", Launches::Obstacle::library, nullptr);
  launches.expect(2, "in another box", Launches::Obstacle::none, nullptr);
  launches.announced(2);
  launches.announced(3);  // As the shell of system() does.
  const std::vector<MissedProgram> missed = launches.missed();
  ASSERT_EQ(missed.size(), 1U);
  EXPECT_EQ(missed[0].program, "boxed");
}

TEST(Launches, AProgramThatWasKilledAtOnceIsNoGapUnlessSomethingWasInItsWay) {
  Launches launches;
  launches.expect(1, "/bin/sh", Launches::Obstacle::none, nullptr);
  launches.expect(2, "/bin/sh", Launches::Obstacle::library, nullptr);
  launches.killed(0);
  launches.expect(3, "/bin/sh", Launches::Obstacle::none, nullptr);
  const std::vector<MissedProgram> missed = launches.missed();
  ASSERT_EQ(missed.size(), 3U);
  EXPECT_FALSE(missed[0].could_have_run);
  EXPECT_TRUE(missed[1].could_have_run);
  EXPECT_TRUE(missed[2].could_have_run);
}

}  // namespace
}  // namespace gsig::tool::analyses_test
