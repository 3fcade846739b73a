// Records that `gsignal inspect` writes: its marks, and its one request to a process.
#pragma once

#include <csignal>

#include "protocol/processes.hpp"

namespace gsig::record {

// Ids only grow, so the handlers that its process has connected since have higher ones.
struct Mark : Entry {
  static constexpr Tag kTag = Tag::mark;
  Nanoseconds time = 0;
  std::uint64_t newest_id = 0;
};

// Its value is the offset of a LeakRequest. By default it is ignored, so it cannot end a program
// that has reset its handlers, and debuggers pass it on without stopping.
inline constexpr int kRequestSignal = SIGURG;

// A system call that a thread waits in, as /proc gives it.
struct BlockedCall {
  std::uint64_t number = 0;
  std::uint64_t first_argument = 0;
  std::uint64_t stack_pointer = 0;
  std::uint64_t next_instruction = 0;  // 0 if there is no call.
};

// Asks a process for the leak analysis, once.
struct LeakRequest {
  enum class State : std::uint32_t { asked, taken, returned, withdrawn };

  std::int32_t process = 0;
  std::uint64_t inspection = 0;  // The findings carry it.
  BlockedCall to_restart;
  std::atomic<State> state = State::asked;
  std::atomic<bool> is_answered = false;  // Not if it caught the process at a bad moment.
};

}  // namespace gsig::record
