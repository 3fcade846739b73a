// An emission leads back to itself without end: it nests, or with G_SIGNAL_NO_RECURSE it restarts.
// This also refuses emissions for --max-depth.

#include <algorithm>

#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"

namespace gsig::observe::checks::emission_cycle {
namespace {

constexpr unsigned kLimit = 100;
// Restarts take no stack, so a program can afford to reach its goal by more of them.
constexpr unsigned kRestartLimit = 256;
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
std::span<Level> last_round() {
  const std::span<Level> all = Runtime::levels();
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

// `restarts` is 0 for a cycle that nests.
void report(Runtime& runtime, const Level& emission, std::span<const Level> round,
            unsigned restarts) {
  const Runtime::Lock lock{runtime};
  const auto signal_of = [&](const Level& level) {
    return runtime.recorder.signal(level.type, level.signal_id, level.detail);
  };
  const auto first_callee = callee_in(round, round.front());
  const Key<3> identity = key(signal_of(emission), first_callee, round.size());
  runtime.findings.raise(record::Kind::emission_cycle, identity, [&](Evidence& evidence) {
    evidence.signal = signal_of(emission);
    evidence.callee = first_callee;
    evidence.amount = restarts != 0 ? restarts : emission.repeats;
    evidence.add("is_restarting", word(restarts != 0));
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

void refuse(Runtime& runtime, Level& emission) {
  emission.is_refused = true;
  ++runtime.file.header().refused_emissions;
}

// The first of the round is emitted again from inside itself. If it has restarted for that before,
// it will again. Only now is the way back on the stack.
void ask_for_restart(Runtime& runtime, const Level& emission, std::span<Level> round) {
  Level& running = round.front();
  if (std::exchange(running.is_emitted_again, true) || running.restarts == 0)
    return;
  const unsigned restarts = running.restarts + 1;
  if (runtime.settings.max_depth != 0 && restarts >= runtime.settings.max_depth)
    refuse(runtime, running);
  if (restarts == kRestartLimit || (running.is_refused && restarts < kRestartLimit))
    report(runtime, emission, round, restarts);
}

}  // namespace

void start(Runtime& runtime) {
  runtime.events.emission_began.listen([&runtime](Level& emission, const EmissionDescription&) {
    if (runtime.settings.max_depth != 0 && emission.depth > runtime.settings.max_depth)
      refuse(runtime, emission);
    const std::span<Level> round = last_round();
    if (closes_cycle(emission, round))
      report(runtime, emission, round, 0);
    else if (!round.empty())
      ask_for_restart(runtime, emission, round);
  });
  // What other threads ask for is no loop.
  runtime.events.emission_restarts.listen([](Level& emission) {
    if (std::exchange(emission.is_emitted_again, false))
      ++emission.restarts;
  });
}

}  // namespace gsig::observe::checks::emission_cycle
