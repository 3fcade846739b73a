#include "observe/emission_checks.hpp"

#include <unistd.h>

#include <algorithm>
#include <string>

namespace gsig::observe {
namespace {

using record::Finding;
using record::Role;

constexpr unsigned kCycleLimit = 100;
// A long cycle or a small stack overflows sooner. This many rounds and a nearly full stack count.
constexpr unsigned kFewestRounds = 4;
constexpr std::size_t kLongestCycle = 2048;  // In steps. It bounds the cost of an emission.

struct ThreadStack {
  ThreadStack() {
    const Unnoticed unnoticed;
    pthread_attr_t attributes;
    void* lowest = nullptr;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
      pthread_attr_getstack(&attributes, &lowest, &stack_size);
      pthread_attr_destroy(&attributes);
    }
    stack_limit = word(lowest);
  }

  std::uintptr_t stack_limit = 0;
  std::size_t stack_size = 0;
};

struct ThreadView {
  bool is_main = gettid() == getpid();
  std::unordered_map<GType, bool> is_bound;
};

// The steps from the previous round of the thread's innermost emission up to it, or none.
std::span<const Step> last_round() {
  const std::span<const Step> all = steps().levels();
  const Step& emission = all.back();
  for (std::size_t size = 1; size < std::min(all.size(), kLongestCycle); ++size) {
    const Step& earlier = all[all.size() - 1 - size];
    if (earlier.instance == emission.instance && earlier.signal_id == emission.signal_id &&
        earlier.detail == emission.detail)
      return all.last(size + 1).first(size);
  }
  return {};
}

bool is_stack_nearly_full(std::uintptr_t mark) {
  const auto& thread = per_thread<ThreadStack>();
  return mark - thread.stack_limit < thread.stack_size / 4;
}

// The oldest handler that `emission` reaches, or null.
const LiveHandler* first_listener(const HandlerBook& book, const Step& emission) {
  const LiveHandler* first = nullptr;
  for (const auto& [id, handler] : book.live()) {
    if (handler.instance == emission.instance && handler.signal_id == emission.signal_id &&
        (handler.detail == 0 || handler.detail == emission.detail) &&
        (first == nullptr || id < first->id))
      first = &handler;
  }
  return first;
}

}  // namespace

bool closes_cycle(Step& emission, bool is_refused) {
  const std::span<const Step> round = last_round();
  emission.repeats = round.empty() ? 1 : round.front().repeats + 1;
  if (emission.repeats < (is_refused ? 2 : kFewestRounds))
    return false;
  // Every other emission of the cycle is about to reach the same depth.
  emission.is_in_reported_cycle = std::any_of(
      round.begin(), round.end(), [](const Step& step) { return step.is_in_reported_cycle; });
  if (emission.is_in_reported_cycle)
    return false;
  emission.is_in_reported_cycle =
      is_refused || emission.repeats >= kCycleLimit || is_stack_nearly_full(emission.mark);
  return emission.is_in_reported_cycle;
}

void report_cycle(Inquiry& inquiry, const HandlerBook& book) {
  Recorder& recorder = inquiry.recorder();
  const Step& emission = steps().levels().back();
  std::vector<record::CycleStep> cycle;
  std::vector<record::Event> events{{Role::emitted, inquiry.here(), {}}};
  for (const Step& step : last_round()) {
    if (!step.is_call) {
      cycle.push_back(
          {recorder.signal(step.type, step.signal_id, step.detail), word(step.instance), {}});
    } else if (const LiveHandler* handler = book.find(step.handler_id)) {
      cycle.back().callee = handler->callee;
      events.push_back(handler->event());
    } else {
      cycle.back().callee = recorder.callee(step.target);
    }
  }
  const Key<3> identity = key(cycle.front().signal, cycle.front().callee, cycle.size());
  inquiry.raise(record::Cause::emission_cycle, identity, [&](Finding& finding) {
    finding.signal = cycle.front().signal;
    finding.callee = cycle.front().callee;
    finding.instance = word(emission.instance);
    finding.amount = emission.repeats;
    finding.cycle = inquiry.ledger().add_list(cycle);
    finding.events = inquiry.ledger().add_list(events);
  });
}

ThreadCheck::ThreadCheck(const Recorder& recorder)
    : ledger_{recorder.ledger()}, bound_types_{ledger_.at(recorder.settings().main_thread_types)} {}

bool ThreadCheck::is_bound(GType type) const {
  // A type's ancestors and interfaces are registered before it has an instance.
  return intern(per_thread<ThreadView>().is_bound, type, [&] {
    const Unnoticed unnoticed;
    bool is_bound = false;
    for (record::BoundType& named : bound_types_) {
      const GType bound = g_type_from_name(std::string{ledger_.text(named.name)}.c_str());
      if (bound != 0 && g_type_is_a(type, bound) != FALSE)
        named.was_seen = is_bound = true;
    }
    return is_bound;
  });
}

void ThreadCheck::forked() { per_thread<ThreadView>() = {}; }

void ThreadCheck::note_connect(record::Ref<record::Stack> stack) {
  if (!bound_types_.empty() && per_thread<ThreadView>().is_main)
    latest_on_main_thread_ = stack;
}

void ThreadCheck::check(Inquiry& inquiry, const HandlerBook& book, const Step& emission) {
  const Key<1> signal = key(emission.signal_id);
  if (per_thread<ThreadView>().is_main) {
    latest_on_main_thread_ = intern(first_on_main_thread_, signal, [&] { return inquiry.here(); });
    return;
  }
  Recorder& recorder = inquiry.recorder();
  const auto here = inquiry.here();
  const Key<3> identity = key(here, emission.type, emission.signal_id);
  inquiry.raise(record::Cause::wrong_thread, identity, [&](Finding& finding) {
    const LiveHandler* listener = first_listener(book, emission);
    const auto usual = first_on_main_thread_.find(signal);
    std::vector<record::Event> events{
        {Role::emitted, here, recorder.thread(gettid())},
        {Role::main_thread,
         usual != first_on_main_thread_.end() ? usual->second : latest_on_main_thread_,
         recorder.thread(getpid())}};
    if (listener != nullptr) {
      listener->describe(recorder, finding);
      events.push_back(listener->event());
    }
    finding.signal = recorder.signal(emission.type, emission.signal_id, emission.detail);
    finding.instance = word(emission.instance);
    finding.events = inquiry.ledger().add_list(events);
  });
}

}  // namespace gsig::observe
