#include "observe/state/open_emissions.hpp"

#include <gtest/gtest.h>

#include <string>

namespace gsig::observe::open_emissions_test {
namespace {

// A token is a position on a stack that grows downwards.
class Open : public testing::Test {
 protected:
  Open() {
    listeners.suspended.listen([this](const Level& level) { told += " -" + name_of(level); });
    listeners.resumed.listen([this](const Level& level) { told += " +" + name_of(level); });
  }

  static std::string name_of(const Level& level) {
    return std::to_string(level.address) + (level.is_call() ? "()" : "");
  }

  // An emission, in its call of a handler.
  void enter(std::uintptr_t position) {
    Level& emission = emissions.begin_emission(EmissionToken{position});
    emission.address = position;
    emissions.share(emission);
    emissions.share(emissions.begin_call(record::LevelKind::handler));
  }

  std::string stack() {
    std::string names;
    for (const Level& level : emissions.levels()) {
      names += " " + name_of(level);
    }
    EXPECT_EQ(mirror.depth, emissions.levels().size());
    return names;
  }

  std::string told;
  OpenEmissions::Listeners listeners;
  record::Thread mirror;
  OpenEmissions emissions{listeners, mirror};
};

TEST_F(Open, AnEventOfAnOuterEmissionSuspendsThoseThatAJumpHasLeft) {
  enter(90);
  enter(80);
  ASSERT_TRUE(emissions.return_to(EmissionToken{90}));
  EXPECT_EQ(stack(), " 90 90()");
  EXPECT_EQ(told, " -80() -80");
}

TEST_F(Open, AnEmissionAtTheSamePlaceReplacesOneThatWasLeft) {
  enter(80);
  enter(80);
  EXPECT_EQ(stack(), " 80 80()");
  EXPECT_EQ(emissions.levels().back().depth, 1U);
  emissions.end_innermost();
  emissions.end_innermost();
  EXPECT_FALSE(emissions.return_to(EmissionToken{80}));
}

TEST_F(Open, ACoroutineComesBackWithTheEmissionsThatItWasIn) {
  enter(20);
  enter(10);
  enter(90);  // On the main stack.
  EXPECT_EQ(stack(), " 90 90()");
  told.clear();
  ASSERT_TRUE(emissions.return_to(EmissionToken{10}));
  EXPECT_EQ(told, " +20 +20() +10 +10()");
  EXPECT_EQ(stack(), " 90 90() 20 20() 10 10()");
}

TEST_F(Open, AnotherThreadsEmissionChangesNothing) {
  enter(90);
  EXPECT_FALSE(emissions.return_to(EmissionToken{500}));
  EXPECT_EQ(stack(), " 90 90()");
}

TEST_F(Open, TheMirrorGetsTheOuterLevelsBackAfterADeepNest) {
  for (std::uintptr_t position = 1000; position > 900; --position) {
    enter(position);
  }
  while (emissions.levels().size() > 3) {
    emissions.end_innermost();
  }
  EXPECT_EQ(mirror.levels[0].address, 1000U);
  EXPECT_EQ(mirror.levels[2].address, 999U);
}

}  // namespace
}  // namespace gsig::observe::open_emissions_test
