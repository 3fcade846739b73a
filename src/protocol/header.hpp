// The start of the shared file: what the command asks for, and how far the file is filled.
#pragma once

#include <pthread.h>
#include <semaphore.h>

#include "protocol/records.hpp"

namespace gsig::record {

// Recordings hold these numbers.
enum class Mode : std::uint32_t { run, check, profile, census, trace, inspect };

struct TraceRing;

struct BoundType {
  Text name;
  std::atomic<bool> was_seen = false;
};

struct Settings {
  Mode mode = Mode::run;
  bool may_abort = false;
  std::uint32_t max_depth = 0;  // 0 is no limit.
  List<BoundType> main_thread_types;
  std::uint64_t most_timed_calls = 0;
  bool finds_unused = false;
  Nanoseconds shortest_stall = 0;  // 0 if stalls are not looked for.
  Ref<TraceRing> trace;
};

struct Header {
  static constexpr std::uint64_t kExpectedMagic = 0x6773'6967'0002'0000 + sizeof(void*);

  std::uint64_t magic = kExpectedMagic;
  std::uint64_t capacity = 0;
  Counter used = sizeof(Header);
  std::atomic<Ref<Entry>> newest;
  std::atomic<bool> is_full = false;
  Counter refused_emissions = 0;
  Counter timed_calls = 0;     // Goes on counting past the most.
  Counter stalls = 0;          // So does this.
  Counter survey_percent = 0;  // While an exiting process searches its heap for leaks.
  sem_t doorbell{};
  pthread_mutex_t command_alive{};  // Robust, and held for as long as the command runs.
  Settings settings;
};

}  // namespace gsig::record
