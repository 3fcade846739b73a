// Records of how often signals are emitted and how long their calls take. No time includes
// `waiting`, which is what nested main loops spent idle.
#pragma once

#include <array>

#include "protocol/processes.hpp"

namespace gsig::record {

struct SignalRow : Entry {
  static constexpr Tag kTag = Tag::signal_row;
  Ref<Signal> signal;
  Counter emissions = 0;
  Counter heard = 0;
  Counter total = 0;
  Counter waiting = 0;
};

struct CallRow : Entry {
  static constexpr Tag kTag = Tag::call_row;
  Ref<Signal> signal;
  Ref<Callee> callee;
  LevelKind kind = LevelKind::handler;
  Counter calls = 0;
  Counter total = 0;
  Counter self = 0;
  Counter slowest = 0;
  Counter waiting = 0;
};

// The calls of one row that were made within those of another path.
struct CallPath : Entry {
  static constexpr Tag kTag = Tag::call_path;
  Ref<CallPath> outer;  // Nothing for an outermost call.
  Ref<CallRow> row;
  std::uint32_t length = 1;
  Counter self = 0;
};

struct TriggerRow : Entry {
  static constexpr Tag kTag = Tag::trigger_row;
  Ref<Signal> outer;
  Ref<Signal> inner;
  Counter emissions = 0;
};

struct TimedCall {
  Ref<CallRow> row;
  std::atomic<Nanoseconds> start = 0;  // Written last, so 0 means that the rest is missing.
  std::atomic<Nanoseconds> end = 0;    // 0 if the call never returned.
};

// Some calls of one thread, for --trace.
struct TimedCalls : Entry {
  static constexpr Tag kTag = Tag::timed_calls;
  std::int32_t thread_id = 0;
  std::array<TimedCall, 128> calls;
};

}  // namespace gsig::record
