// Makes a recording of what the shared file holds.
//
// Invariant: it changes nothing in the file, and needs nothing of the processes. So it works while
// they run, hang or are dead, and beside other readers.
#pragma once

#include <unordered_map>
#include <vector>

#include "protocol/handlers.hpp"
#include "protocol/profile.hpp"
#include "tool/process/census_taker.hpp"
#include "tool/process/importer.hpp"
#include "tool/process/launches.hpp"

namespace gsig::tool {

class Reader {
 public:
  // It reads the findings of one inspection, or else those of the run.
  Reader(const SharedFile& file, Recording& recording, std::uint64_t inspection = 0);

  // Adds the processes and observations that are new.
  void read();
  // Brings their counts up to date.
  void refresh();
  // Adds a snapshot of the live handlers. The one at exit has every process as it ended, and the
  // others have those that are running.
  void take_census(Nanoseconds time, bool is_at_exit);
  // Adds the rest, as it is at `end`. Once only.
  void finish(Nanoseconds end);
  // After that: `signal` has ended the process, which may not have been able to say where it was.
  // 0 stands for a panic of Rust.
  void add_ending(int process_id, int signal);
  // One part of finish().
  void add_open_threads(Nanoseconds end);

  [[nodiscard]] Nanoseconds end_of(record::Ref<record::Process> process, Nanoseconds end) const;
  [[nodiscard]] bool is_still_running(record::Ref<record::Process> process) const;
  [[nodiscard]] Importer& importer() { return importer_; }
  [[nodiscard]] Launches& launches() { return launches_; }
  // The records of the recording's observations, in the same order.
  [[nodiscard]] std::span<record::Finding* const> findings() const { return findings_; }
  // Every entry of a type that has been read, oldest first.
  template <typename T>
  [[nodiscard]] std::vector<T*> entries() const {
    std::vector<T*> all;
    if (const auto found = entries_.find(T::kTag); found != entries_.end()) {
      for (const record::Entry* entry : found->second) {
        if (T* typed = file_.entry_as<T>(*entry))
          all.push_back(typed);
      }
    }
    return all;
  }

 private:
  void add_observation(record::Finding& finding);
  [[nodiscard]] CallRow* call_row(record::Ref<record::CallRow> row) const;
  void add_profile();
  void add_timed_calls(Nanoseconds end);

  const SharedFile& file_;
  Recording& recording_;
  std::uint64_t inspection_;
  Importer importer_;
  Launches launches_;
  record::Ref<record::Entry> newest_seen_;
  std::unordered_map<record::Tag, std::vector<record::Entry*>> entries_;
  std::vector<record::Finding*> findings_;
  CensusTaker census_{file_, importer_, recording_};
  std::unordered_map<std::uint32_t, CallRow*> call_rows_;  // By offset.
};

}  // namespace gsig::tool
