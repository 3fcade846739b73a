// The profile, with the rows of all processes added up.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "tool/analyses/filter.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

struct Cost : Times {
  const SignalName* signal = nullptr;
  std::uint64_t unfinished = 0;  // Calls that had not returned. Their time so far is included.
};

struct SignalCost : Cost {
  std::uint64_t emissions = 0;
  std::uint64_t unheard = 0;
};

struct HandlerCost : Cost {
  const Callback* callback = nullptr;
  LevelKind kind = LevelKind::handler;
};

// `time` is the total for signals, and the self time for handlers.
enum class CostOrder { time, total, self, calls, slowest, name };
inline constexpr std::array kCostOrders{"time", "total", "self", "calls", "slowest", "name"};

struct Costs {
  CostOrder signal_order = CostOrder::total;
  CostOrder handler_order = CostOrder::self;
  std::vector<SignalCost> signals;  // The costliest come first.
  std::vector<HandlerCost> handlers;
  // How often the second signal was emitted from within the first, by their labels.
  std::map<std::pair<std::string, std::string>, std::uint64_t> triggers;
};

// The callbacks have been resolved. A signal that is kept counts all its handlers' calls.
[[nodiscard]] Costs costs_of(const Recording& recording, const Filter& filter, CostOrder order);

// An emission or a call, as if it had ended with the run.
struct UnfinishedLevel {
  const OpenLevel* level = nullptr;
  Nanoseconds busy = 0;
  Nanoseconds self = 0;
  Nanoseconds waiting = 0;
};

// From the outermost.
[[nodiscard]] std::vector<UnfinishedLevel> times_so_far(const OpenThread& thread);

// As reports call it: "emission", "handler", "class" or "hook".
[[nodiscard]] const char* name_of(LevelKind kind);

}  // namespace gsig::tool
