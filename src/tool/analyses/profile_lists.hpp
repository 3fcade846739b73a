// The lists that a profile has on request: the handlers that were never called, and the stalls.
#pragma once

#include <optional>

#include "tool/analyses/filter.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

// Those that share a signal, a callback, the line that connected them, and a reason.
struct UnusedHandlers {
  Call handler;
  Reason reason;
  std::uint64_t handlers = 0;
  std::uint64_t called = 0;  // Others, that differ in nothing but that they were called.
};

struct ProfileLists {
  // The most telling reasons first. Nothing if they were not looked for.
  std::optional<std::vector<UnusedHandlers>> unused;
  Nanoseconds shortest_stall = 0;    // 0 if they were not looked for.
  std::vector<const Stall*> stalls;  // By their start.
};

// The calls and the reasons have been resolved. `shortest_stall` may raise the recording's.
[[nodiscard]] ProfileLists lists_of(const Recording& recording, const Filter& filter,
                                    Nanoseconds shortest_stall);

}  // namespace gsig::tool
