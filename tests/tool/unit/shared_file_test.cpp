#include <gtest/gtest.h>

#include "protocol/processes.hpp"
#include "scratch_file.hpp"

namespace gsig::shared_file_test {
namespace {

record::Process& publish(const SharedFile& file, int id) {
  auto& process = file.make<record::Process>();
  process.id = id;
  file.publish(process);
  return process;
}

std::vector<int> ids_after(const SharedFile& file, record::Ref<record::Entry>& newest_seen) {
  std::vector<int> ids;
  for (const record::Entry* entry : file.entries_after(newest_seen)) {
    ids.push_back(file.entry_as<record::Process>(*entry)->id);
  }
  return ids;
}

TEST(SharedFile, ReadingTakesNothingFromAnotherReader) {
  const auto file = scratch_file(1 << 20);
  record::Ref<record::Entry> first;
  record::Ref<record::Entry> second;
  publish(*file, 1);
  publish(*file, 2);
  EXPECT_EQ(ids_after(*file, first), (std::vector{1, 2}));
  publish(*file, 3);
  EXPECT_EQ(ids_after(*file, first), std::vector{3});
  EXPECT_EQ(ids_after(*file, second), (std::vector{1, 2, 3}));
}

TEST(SharedFile, APointerOutlastsGrowthAndAnotherMappingSeesTheSame) {
  const auto file = scratch_file(64 << 20);
  const auto other = SharedFile::open(file->locator().c_str());
  ASSERT_TRUE(other);
  record::Process& early = publish(*file, 1);
  const record::Text large = file->add_text(std::string(5 << 20, 'x') + "end");
  early.connections = 7;
  EXPECT_TRUE(other->text(large).ends_with("xend"));
  EXPECT_EQ(other->at(file->ref(&early))->connections, 7U);
}

TEST(SharedFile, WhenItIsFullWritersGoOnAndReadersAreTold) {
  const auto file = scratch_file(128 << 10);
  EXPECT_EQ(file->add_text(std::string(1 << 20, 'x')).size, 0U);
  EXPECT_TRUE(file->header().is_full);
  const std::unique_ptr<record::Process> unshared{&publish(*file, 1)};
  EXPECT_FALSE(file->ref(unshared.get()));
  record::Ref<record::Entry> newest_seen;
  EXPECT_TRUE(ids_after(*file, newest_seen).empty());
}

TEST(SharedFile, DamageLeadsNeitherOutOfBoundsNorRoundInCircles) {
  const auto file = scratch_file(1 << 20);
  EXPECT_TRUE(file->text({{1 << 19}, 1 << 20}).empty());
  EXPECT_EQ(file->at(record::Ref<record::Process>{4097}), nullptr);
  record::Process& oldest = publish(*file, 1);
  const record::Process& middle = publish(*file, 2);
  publish(*file, 3);
  oldest.older = {file->ref(&middle).offset};
  record::Ref<record::Entry> newest_seen;
  EXPECT_LT(ids_after(*file, newest_seen).size(), 10U);
}

}  // namespace
}  // namespace gsig::shared_file_test
