#include "tool/process/last_levels.hpp"

#include <algorithm>
#include <array>
#include <csignal>

namespace gsig::tool {
namespace {

void add_steps(const OpenThread& thread, std::vector<Facts>& steps) {
  const auto is_emission = [](const OpenLevel& level) { return level.kind == LevelKind::emission; };
  const auto depth = static_cast<std::uint64_t>(std::ranges::count_if(thread.levels, is_emission));
  for (auto level = thread.levels.rbegin(); level != thread.levels.rend(); ++level) {
    // An emission is told by its innermost call, if it has one.
    if (level != thread.levels.rbegin() && !is_emission(level[-1]))
      continue;
    Facts& step = steps.emplace_back();
    step.set("thread", static_cast<std::uint64_t>(thread.id))
        .set("depth", depth)
        .set("signal", level->signal)
        .set("state", is_emission(*level) ? "emitting" : "calling")
        .set("instance", level->instance);
    if (level->callback != nullptr)
      step.set("callback", level->callback);
    if (level->connected != nullptr)
      step.set("connected", level->connected);
  }
}

}  // namespace

void observe_last_levels(std::span<const OpenThread* const> threads, int signal,
                         Recording& recording) {
  std::vector<Facts> steps;
  for (const OpenThread* thread : threads) {
    add_steps(*thread, steps);
  }
  if (steps.empty())
    return;
  constexpr std::array kCrashes{SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP};
  const char* role =
      signal == 0 || std::ranges::count(kCrashes, signal) != 0 ? "crashed" : "interrupted";
  Observation& seen = recording.observations.emplace_back();
  seen.kind = "ended-in-signal";
  seen.process = threads.front()->process;
  seen.signal = steps.front().signal("signal");
  seen.callback = steps.front().callback("callback");
  seen.places.push_back({role, &recording.stacks.emplace_back(), 0, ""});
  seen.facts.set("posix_signal", static_cast<std::uint64_t>(signal)).set("steps", steps);
}

}  // namespace gsig::tool
