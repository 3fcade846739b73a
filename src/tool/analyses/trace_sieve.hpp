// Chooses the events of a trace that pass the filter, and says how deeply each is nested.
//
// Invariants:
//  - Under a filter for handlers, an emission passes just before the first of its callees does.
//  - What it lets through passes a second time unchanged, so a recording gives the same report.
//  - Its memory does not grow with the number of events.
#pragma once

#include <map>

#include "tool/analyses/filter.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

struct TraceLine {
  TraceEvent event;
  std::size_t depth = 0;  // The emissions around its own that have passed.
  // It only names an emission that began earlier: before the first event, or on a coroutine.
  bool is_reminder = false;
};

class TraceSieve {
 public:
  explicit TraceSieve(const Filter& filter) : filter_{filter} {}

  // Adds what passes to `lines`. The event's callee has been resolved.
  void sift(TraceEvent event, std::vector<TraceLine>& lines);

 private:
  struct Open {
    TraceLine line;
    bool has_passed = false;
  };

  [[nodiscard]] bool passes(const TraceEvent& event);

  const Filter& filter_;
  std::map<std::pair<const Process*, int>, std::vector<Open>> threads_;
  std::map<std::tuple<const SignalName*, const Callback*, const Stack*>, bool> verdicts_;
};

}  // namespace gsig::tool
