// An emission nests in itself without end. This also refuses emissions for --max-depth.

#include <algorithm>

#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"

namespace gsig::observe::checks::emission_cycle {
namespace {

constexpr unsigned kLimit = 100;
// A long cycle or a small stack overflows sooner. This many rounds and a nearly full stack count.
constexpr unsigned kFewestRounds = 4;
constexpr std::size_t kLongestCycle = 2048;  // In levels. It bounds the cost of an emission.

struct ThreadStack {
  ThreadStack() {
    const ErrnoGuard errno_guard;
    pthread_attr_t attributes;
    void* lowest = nullptr;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
      pthread_attr_getstack(&attributes, &lowest, &size);
      pthread_attr_destroy(&attributes);
    }
    limit = word(lowest);
  }

  std::uintptr_t limit = 0;
  std::size_t size = 0;
};

bool is_stack_nearly_full(EmissionToken position) {
  const auto& stack = per_thread<ThreadStack>();
  return word(position) - stack.limit < stack.size / 4;
}

// The levels from the previous round of the thread's innermost emission up to it, or none.
std::span<const Level> last_round() {
  const std::span<const Level> all = Runtime::levels();
  const Level& emission = all.back();
  for (std::size_t size = 1; size < std::min(all.size(), kLongestCycle); ++size) {
    const Level& earlier = all[all.size() - 1 - size];
    if (!earlier.is_call() && earlier.instance == emission.instance &&
        earlier.signal_id == emission.signal_id && earlier.detail == emission.detail)
      return all.last(size + 1).first(size);
  }
  return {};
}

// Counts the repeats of the emission. True if it is time to report them.
bool closes_cycle(Level& emission, std::span<const Level> round) {
  emission.repeats = round.empty() ? 1 : round.front().repeats + 1;
  if (emission.repeats < (emission.is_refused ? 2 : kFewestRounds))
    return false;
  // Every other emission of the cycle is about to reach the same depth.
  emission.is_in_reported_cycle = std::any_of(
      round.begin(), round.end(), [](const Level& level) { return level.is_in_reported_cycle; });
  if (emission.is_in_reported_cycle)
    return false;
  emission.is_in_reported_cycle =
      emission.is_refused || emission.repeats >= kLimit || is_stack_nearly_full(emission.token);
  return emission.is_in_reported_cycle;
}

// The innermost call that `emission`, one of the round, is making.
record::Ref<record::Callee> callee_in(std::span<const Level> round, const Level& emission) {
  const auto last = std::find_if(round.rbegin(), round.rend(),
                                 [&](const Level& level) { return level.token == emission.token; });
  return last->callee;
}

void report(Runtime& runtime, const Level& emission, std::span<const Level> round) {
  const Runtime::Lock lock{runtime};
  const auto signal_of = [&](const Level& level) {
    return runtime.recorder.signal(level.type, level.signal_id, level.detail);
  };
  const auto first_callee = callee_in(round, round.front());
  const Key<3> identity = key(signal_of(emission), first_callee, round.size());
  runtime.findings.raise(record::Kind::emission_cycle, identity, [&](Evidence& evidence) {
    evidence.signal = signal_of(emission);
    evidence.callee = first_callee;
    evidence.amount = emission.repeats;
    evidence.place("emitted", runtime.here()).add("instance", emission.address);
    std::vector<Facts> steps;
    for (const Level& level : round) {
      if (!level.is_call())
        steps.push_back(evidence.group()
                            .add("signal", signal_of(level))
                            .add("callback", callee_in(round, level))
                            .add("instance", level.address));
      else if (level.connected)
        evidence.place("connected", level.connected);
    }
    evidence.add("cycle", steps);
  });
}

}  // namespace

void start(Runtime& runtime) {
  runtime.events.emission_began.listen([&runtime](Level& emission, const EmissionDescription&) {
    if (runtime.settings.max_depth != 0 && emission.depth > runtime.settings.max_depth) {
      emission.is_refused = true;
      ++runtime.file.header().refused_emissions;
    }
    if (const std::span<const Level> round = last_round(); closes_cycle(emission, round))
      report(runtime, emission, round);
  });
}

}  // namespace gsig::observe::checks::emission_cycle
