#include "tool/analyses/trace_sieve.hpp"

#include <algorithm>

#include "tool/analyses/listed_calls.hpp"

namespace gsig::tool {
namespace trace_sieve {
namespace {

// Nothing tells of a thread's end. Forgetting one that goes on costs a reminder.
constexpr std::size_t kMostThreads = 4096;

TraceLine reminder_for(const TraceEvent& event) {
  TraceLine line{event, 0, true};
  line.event.kind = TraceKind::emission;
  line.event.values.clear();
  return line;
}

}  // namespace
}  // namespace trace_sieve

bool TraceSieve::passes(const TraceEvent& event) {
  const Call call = event.callee.empty() ? Call{} : event.callee.front();
  const auto [verdict, is_new] =
      verdicts_.try_emplace({event.signal, call.callback, call.connected});
  if (is_new)
    verdict->second =
        call.callback == nullptr
            ? !filter_.asks_about_handlers() && filter_.keeps(*event.signal)
            : is_listed({call.kind, event.signal, call.callback, call.connected}, filter_);
  return verdict->second;
}

void TraceSieve::sift(TraceEvent event, std::vector<TraceLine>& lines) {
  if (event.kind == TraceKind::gap) {
    lines.push_back({std::move(event)});
    return;
  }
  if (threads_.size() > trace_sieve::kMostThreads)
    threads_.clear();
  std::vector<Open>& open = threads_[{event.process, event.thread_id}];
  const bool begins = event.kind == TraceKind::emission;
  while (!open.empty() &&
         open.back().line.event.emission != (begins ? event.outer : event.emission)) {
    open.pop_back();
  }
  if (begins)
    open.push_back({{event}});
  else if (open.empty())
    open.push_back({trace_sieve::reminder_for(event)});

  Open& own = open.back();
  if (!passes(event) && !(event.kind == TraceKind::result && own.has_passed))
    return;
  if (!own.has_passed) {
    const auto outer =
        std::find_if(open.rbegin(), open.rend(), [](const Open& one) { return one.has_passed; });
    own.line.event.outer = outer != open.rend() ? outer->line.event.emission : 0;
    own.line.depth = outer != open.rend() ? outer->line.depth + 1 : 0;
    own.has_passed = true;
    lines.push_back(own.line);
  }
  if (!begins)
    lines.push_back({std::move(event), own.line.depth});
}

}  // namespace gsig::tool
