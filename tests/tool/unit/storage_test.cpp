#include "tool/model/storage.hpp"

#include <gtest/gtest.h>

#include <random>

#include "fuzz_reader.hpp"
#include "tool/base/error.hpp"
#include "tool/base/files.hpp"
#include "tool/model/columns.hpp"

namespace gsig::tool::storage_test {
namespace {

std::string released(const std::string& name) {
  return read_file(variable("GSIGNAL_RELEASED") + "/" + name, 1, "a test");
}

TEST(Storage, EveryTypeOfFactComesBackAndTextNeedNotBeUtf8) {
  Recording recording;
  recording.mode = record::Mode::check;
  Library& library = recording.libraries.emplace_back();
  library.path = std::string{"/a\xff\0b", 5};
  library.modified = -1;
  Observation& seen = recording.observations.emplace_back();
  seen.process = &recording.processes.emplace_back();
  seen.signal = &recording.signals.emplace_back(SignalName{"Door", "closed", ""});
  Facts inner;
  inner.set("signal", seen.signal).set("stack", &recording.stacks.emplace_back());
  seen.facts.set("number", std::uint64_t{UINT64_MAX})
      .set("texts", Texts{"a", "", "a"})
      .set("code", Code{&library, 7})
      .set("groups", std::vector{inner, Facts{}});

  const Recording again = decode(encode(recording));
  const Facts& facts = again.observations.at(0).facts;
  EXPECT_EQ(facts.number("number"), UINT64_MAX);
  EXPECT_EQ(facts.texts("texts"), (Texts{"a", "", "a"}));
  EXPECT_EQ(facts.code("code").library->path, library.path);
  EXPECT_EQ(facts.code("code").library->modified, -1);
  ASSERT_EQ(facts.groups("groups").size(), 2U);
  EXPECT_EQ(facts.groups("groups")[0].signal("signal"), &again.signals.at(0));
  EXPECT_EQ(facts.groups("groups")[0].stack("stack"), &again.stacks.at(0));
  EXPECT_EQ(facts.text("number"), "");
}

TEST(Storage, AnUnknownColumnIsIgnoredAndAMissingOneIsZero) {
  ColumnWriter columns;
  columns.number("run.mode", 2);
  columns.number("of.a_later_release", 5);
  columns.number("processes", 2);
  columns.text("process.program", "first");
  columns.text("process.program", "second");
  const Recording recording = decode(seal(columns.payload()));
  EXPECT_EQ(recording.processes.at(1).program, "second");
  EXPECT_EQ(recording.processes.at(1).emissions, 0U);
}

TEST(Storage, ASmallFileCannotAskForMuchMemory) {
  ColumnWriter columns;
  columns.number("run.mode", 1);
  columns.number("signals", std::uint64_t{1} << 32);
  EXPECT_THROW((void)decode(seal(columns.payload())), Error);
}

TEST(Storage, AReferenceMustLeadToARow) {
  for (const std::uint64_t signal : {0, 2}) {
    ColumnWriter columns;
    columns.number("run.mode", 2);
    columns.number("signals", 1);
    columns.number("signal_rows", 1);
    columns.number("signal_row.signal", signal);
    EXPECT_THROW((void)decode(seal(columns.payload())), Error);
  }
}

TEST(Storage, EveryTruncationIsRefused) {
  const std::string file = released("check-1.gsignal");
  for (std::size_t size = 0; size < file.size(); ++size) {
    EXPECT_THROW((void)decode(std::string_view{file}.substr(0, size)), Error);
  }
}

TEST(Storage, MutatedDataIsRefusedOrReportedOn) {
  std::mt19937 random{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same cases in every run.
  const int rounds = variable("GSIGNAL_TEST_LONG") == "1" ? 100'000 : 400;
  for (const char* name : {"check-1.gsignal", "profile-1.gsignal", "census-1.gsignal"}) {
    const std::string file = released(name);
    ASSERT_TRUE(report_on_payload(unseal(file)));
    int opened = 0;
    for (int round = 0; round < rounds; ++round) {
      std::string payload{unseal(file)};
      for (auto changes = 1 + random() % 4; changes > 0; --changes) {
        payload[random() % payload.size()] = static_cast<char>(random() >> (random() % 32));
      }
      opened += report_on_payload(payload) ? 1 : 0;
    }
    EXPECT_GT(opened, rounds / 10) << name;
    EXPECT_LT(opened, rounds) << name;
  }
}

}  // namespace
}  // namespace gsig::tool::storage_test
