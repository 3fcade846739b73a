// The containers of src/base.
#include <gtest/gtest.h>

#include <atomic>
#include <map>
#include <random>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "base/append_only_set.hpp"
#include "base/hash.hpp"
#include "base/hash_map.hpp"
#include "base/memory.hpp"
#include "base/prefetch_hint.hpp"
#include "base/vector.hpp"

namespace gsig::test {
namespace {

TEST(Memory, AnOverAlignedTypeGetsItsAlignment) {
  struct alignas(kCacheLine) Line {
    int value = 7;
  };
  for (std::size_t count = 1; count < 9; ++count) {
    Line* lines = create_array<Line>(count);
    EXPECT_EQ(address_of(lines) % kCacheLine, 0U);
    EXPECT_EQ(lines[count - 1].value, 7);
    deallocate(lines);
  }
}

TEST(Memory, DestroyRunsTheDestructorAndAcceptsNull) {
  struct Counted {
    ~Counted() { ++ends; }
    int& ends;
  };
  int ends = 0;
  destroy(create<Counted>(ends));
  destroy<Counted>(nullptr);
  EXPECT_EQ(ends, 1);
}

TEST(Hashing, EveryByteOfATextCountsAtEveryLength) {
  for (std::size_t length = 1; length < 26; ++length) {
    const std::string plain(length, 'a');
    std::set<Hash> hashes{hash_text(0, plain), hash_text(1, plain)};
    for (std::size_t i = 0; i < length; ++i)
      hashes.insert(hash_text(0, std::string(plain).replace(i, 1, "b")));
    EXPECT_EQ(hashes.size(), length + 2) << length;
  }
}

TEST(Hashing, AddressesAtAFixedStrideReachEveryShard) {
  for (const std::uint64_t stride : {16, 24, 64, 4096}) {
    std::set<Hash> shards;
    for (std::uint64_t i = 0; i < 1024; ++i)
      shards.insert(hash_word(0x55550000 + i * stride) >> 58);
    EXPECT_EQ(shards.size(), 64U) << stride;
  }
}

template <std::size_t kInline>
std::vector<int> contents(const Vector<int, kInline>& vector) {
  return {vector.begin(), vector.end()};
}

TEST(Vector, KeepsItsValuesWhenItOutgrowsItsInlineRoom) {
  Vector<int, 3> vector;
  std::vector<int> expected;
  EXPECT_TRUE(vector.empty());
  for (int value = 0; value < 40; ++value) {
    vector.push_back(value);
    expected.push_back(value);
    ASSERT_EQ(contents(vector), expected);
  }
}

TEST(Vector, CanAppendItsOwnElementWhileItGrows) {
  Vector<int> vector;
  vector.push_back(5);
  for (int i = 1; i < 20; ++i)
    vector.push_back(vector[0]);
  EXPECT_EQ(contents(vector), std::vector(20, 5));
}

TEST(Vector, MovingTakesTheValuesWhetherInlineOrNot) {
  for (const int count : {0, 2, 9}) {
    Vector<int, 2> source;
    for (int value = 0; value < count; ++value)
      source.push_back(value);
    const std::vector<int> expected = contents(source);
    const Vector<int, 2> target(std::move(source));
    EXPECT_EQ(contents(target), expected);
  }
}

TEST(HashMap, InsertingAKeyAgainKeepsItsValue) {
  HashMap<int> map;
  EXPECT_EQ(map.find(0), nullptr);
  EXPECT_EQ(map.find_or_insert(0, 1), 1);
  EXPECT_EQ(map.find_or_insert(0, 2), 1);
  EXPECT_EQ(map.size(), 1U);
  map.clear();
  EXPECT_EQ(map.find(0), nullptr);
  EXPECT_EQ(map.size(), 0U);
}

TEST(HashMap, AgreesWithAnOrderedMapWhileItGrowsAndShrinks) {
  constexpr std::uint64_t kKeys = 300;
  HashMap<int> map;
  std::map<std::uint64_t, int> expected;
  std::mt19937 random(1);
  for (int step = 0; step < 8000; ++step) {
    const bool filling = step / 2000 % 2 == 0;
    const std::uint64_t key = random() % kKeys << 32;
    if (filling && random() % 4 != 0)
      map.find_or_insert(key, 0) = expected[key] = step;
    else if (expected.erase(key) != 0)
      map.erase(key);

    ASSERT_EQ(map.size(), expected.size());
    ASSERT_EQ(map.find(key) != nullptr, expected.contains(key));
    if (step % 100 == 0) {
      for (const auto& [present, value] : expected)
        ASSERT_TRUE(map.find(present) != nullptr && *map.find(present) == value) << step;
    }
  }
  map.clear();
}

struct Member {
  [[nodiscard]] Hash hash() const { return stored_hash; }
  int number;
  Hash stored_hash;
};

// A set never frees its tables, so those of these tests are static.
const Member* find_member(const AppendOnlySet<Member>& set, const Member& wanted) {
  return set.find(wanted.hash(), [&](const Member& one) { return one.number == wanted.number; });
}

std::vector<Member> members(int count) {
  std::vector<Member> made;
  made.reserve(count);
  for (int number = 0; number < count; ++number)
    made.push_back({number, hash_word(number)});
  return made;
}

TEST(AppendOnlySet, FindsWhatWasInsertedAndNothingElse) {
  static AppendOnlySet<Member> set;
  static std::vector<Member> all = members(1000);
  for (Member& member : all) {
    ASSERT_EQ(find_member(set, member), nullptr);
    set.insert(member);
  }
  for (const Member& member : all)
    ASSERT_EQ(find_member(set, member), &member);
}

TEST(AppendOnlySet, MakesRoomForMembersThatCollideAtTheEndOfItsTable) {
  static AppendOnlySet<Member> set;
  static std::vector<Member> all = members(100);
  for (Member& member : all) {
    member.stored_hash = Hash{0xff} << 56;
    set.insert(member);
  }
  for (const Member& member : all)
    ASSERT_EQ(find_member(set, member), &member);
  EXPECT_EQ(find_member(set, {-1, ~Hash{0}}), nullptr);
}

TEST(AppendOnlySet, AReaderMissesNothingWhileTheTableGrows) {
  static AppendOnlySet<Member> set;
  static std::vector<Member> all = members(10'000);
  std::atomic<std::size_t> inserted{0};
  std::thread writer([&] {
    for (Member& member : all) {
      set.insert(member);
      ++inserted;
    }
  });
  int misses = 0;
  for (std::size_t count = 0; count < all.size();) {
    count = inserted;
    if (count > 0 && find_member(set, all[count / 2]) != &all[count / 2])
      ++misses;
  }
  writer.join();
  EXPECT_EQ(misses, 0);
}

TEST(PrefetchHint, TakesInEachLineThatTheMemoryTouchesUpToALimit) {
  constexpr std::uintptr_t kStart = 100 * kCacheLine;
  EXPECT_EQ(PrefetchHint(kStart + 8, 8), PrefetchHint(kStart, kCacheLine));
  EXPECT_EQ(PrefetchHint(kStart + kCacheLine - 8, 16), PrefetchHint(kStart, 2 * kCacheLine));
  EXPECT_NE(PrefetchHint(kStart, kCacheLine + 1), PrefetchHint(kStart, kCacheLine));
  EXPECT_EQ(PrefetchHint(kStart, 64 * kCacheLine), PrefetchHint(kStart, 20 * kCacheLine));
}

}  // namespace
}  // namespace gsig::test
