// The profile, with the rows of all processes added up.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "observe/records.hpp"
#include "tool/names.hpp"

namespace gsig::tool {

struct Times {
  std::uint64_t calls = 0;
  record::Nanoseconds total = 0;
  record::Nanoseconds self = 0;
  record::Nanoseconds slowest = 0;
};

struct SignalCost : Times {
  SignalName signal;
  std::uint64_t emissions = 0;
  std::uint64_t unheard = 0;
};

struct HandlerCost : Times {
  SignalName signal;
  Callback callback;
  std::string kind;  // "handler", "class" or "hook".
};

struct Costs {
  std::vector<SignalCost> signals;  // Both are sorted, the costliest first.
  std::vector<HandlerCost> handlers;
  // How often the second signal was emitted from within the first, by their labels.
  std::map<std::pair<std::string, std::string>, std::uint64_t> triggers;
};

// For Graphviz. Shows the costliest `most_signals` of those that trigger or are triggered.
[[nodiscard]] std::string draw_graph(const Costs& costs, std::size_t most_signals);

}  // namespace gsig::tool
