#include "observe/runtime/flat_table.hpp"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace gsig::observe::flat_table_test {
namespace {

TEST(FlatTable, AValueIsMadeOnceEvenForAKeyOfZeros) {
  FlatTable<2, int> table;
  EXPECT_EQ(table.find(key(0, 0)), nullptr);
  EXPECT_EQ(table.get(key(0, 0), [] { return 1; }), 1);
  EXPECT_EQ(table.get(key(0, 0), [] { return 2; }), 1);
  table.clear();
  EXPECT_EQ(table.find(key(0, 0)), nullptr);
}

TEST(FlatTable, ItAgreesWithAMapThroughGrowthAndErasures) {
  FlatTable<2, int> table;
  std::map<Key<2>, int> expected;
  std::mt19937 random{1};
  for (int step = 0; step < 20'000; ++step) {
    const Key<2> chosen = key(random() % 30, random() % 30);
    ASSERT_EQ(table.find(chosen) != nullptr, expected.contains(chosen));
    if (random() % 3 != 0)
      ASSERT_EQ(++table[chosen], ++expected[chosen]);
    else if (expected.erase(chosen) != 0)
      table.erase(chosen);
  }
  std::size_t visited = 0;
  table.for_each_value([&](int /*value*/) { ++visited; });
  EXPECT_EQ(visited, expected.size());
}

}  // namespace
}  // namespace gsig::observe::flat_table_test
