// Finds the times that handlers keep a main loop from its next poll for too long.
//
// The time in all the calls between two polls is one *stretch*. Where no loop is dispatching, as
// while the program starts, each outermost emission is a stretch of its own.
//
// Invariant: only a process's first thread and those that poll the default context have stalls.

#include "protocol/stalls.hpp"

#include <unistd.h>

#include <algorithm>
#include <utility>

#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe::collectors::stalls {
namespace {

using record::Nanoseconds;

struct Stretch {
  Nanoseconds start = 0;
  Nanoseconds held = 0;
  std::vector<std::pair<const record::CallRow*, Nanoseconds>> spenders;
  // Of the one that has spent the most.
  const record::CallRow* culprit = nullptr;
  Nanoseconds most_spent = 0;
  std::vector<record::StallLink> chain;
  bool has_nested_loop = false;
};

struct Loop {
  bool is_first_thread = gettid() == getpid();
  bool has_polled = false;
  Nanoseconds charged_until = 0;  // 0 while no call is holding the loop.
  Stretch stretch;
  record::LoopThread* shared = nullptr;
};

const Level* innermost_call(std::span<const Level> levels) {
  const auto found = std::find_if(levels.rbegin(), levels.rend(),
                                  [](const Level& level) { return level.is_call(); });
  return found != levels.rend() ? &*found : nullptr;
}

// `call` is one of the levels, or has just left them.
void note_chain(Stretch& stretch, std::span<const Level> levels, const Level& call) {
  const auto add = [&](const Level& level) {
    stretch.chain.push_back({level.kind, level.signal, level.callee, level.connected});
  };
  stretch.chain.clear();
  add(call);
  for (auto level = levels.rbegin();
       level != levels.rend() && stretch.chain.size() < record::Stall::kLongestChain; ++level) {
    if (level->is_call() && &*level != &call)
      add(*level);
  }
  std::reverse(stretch.chain.begin(), stretch.chain.end());
}

void charge(Loop& loop, Nanoseconds time, std::span<const Level> levels, const Level* call) {
  if (call == nullptr || loop.charged_until == 0)
    return;
  const Nanoseconds slice = time - loop.charged_until;
  Stretch& stretch = loop.stretch;
  if (stretch.start == 0)
    stretch.start = loop.charged_until;
  stretch.held += slice;
  auto spender = std::find_if(stretch.spenders.rbegin(), stretch.spenders.rend(),
                              [&](const auto& one) { return one.first == call->call_row; });
  Nanoseconds& spent = spender != stretch.spenders.rend()
                           ? spender->second
                           : stretch.spenders.emplace_back(call->call_row, 0).second;
  spent += slice;
  if (spent <= stretch.most_spent)
    return;
  stretch.most_spent = spent;
  stretch.has_nested_loop = call->waiting != 0;
  // Of a callee's many calls, the chain is that of one which mattered.
  if (std::exchange(stretch.culprit, call->call_row) != call->call_row || 2 * slice > spent)
    note_chain(stretch, levels, *call);
}

class Stalls {
 public:
  explicit Stalls(Runtime& runtime) : runtime_{runtime} {
    Events& events = runtime.events;
    events.call_began.listen(this, &Stalls::level_began);
    events.coroutines.resumed.listen(this, &Stalls::level_began);
    events.call_ended.listen(this, &Stalls::call_ended);
    // Nothing tells when a call was left, so its last slice is not counted.
    events.coroutines.suspended.listen(
        [this](const Level&) { hold_on(per_thread<Loop>(), now()); });
    events.emission_ended.listen(this, &Stalls::emission_ended);
    events.nested_wait_began.listen(this, &Stalls::wait_began);
    events.outer_wait_began.listen(this, &Stalls::wait_began);
    events.nested_wait_ended.listen([this] { hold_on(per_thread<Loop>(), now()); });
    events.forked.listen([this] {
      disown_state<Loop>();
      threads_.clear();
    });
    events.exiting.listen([this] {
      if (Loop* loop = own_state<Loop>; loop != nullptr && is_stall(*loop) && !loop->charged_until)
        publish(loop->stretch);
    });
  }

 private:
  void level_began(const Level& level) {
    if (!level.is_call())
      return;
    auto& loop = per_thread<Loop>();
    const std::span<const Level> outer = Runtime::levels().first(Runtime::levels().size() - 1);
    charge(loop, level.start, outer, innermost_call(outer));
    hold_on(loop, level.start);
  }

  void call_ended(const Level& call) {
    auto& loop = per_thread<Loop>();
    const Nanoseconds time = now();
    charge(loop, time, Runtime::levels(), &call);
    hold_on(loop, time);
  }

  void emission_ended() {
    Loop* loop = own_state<Loop>;
    if (loop != nullptr && loop->stretch.held != 0 && Runtime::levels().empty() &&
        (!loop->has_polled || g_main_depth() == 0))
      end_stretch(*loop);
  }

  void wait_began() {
    const ErrnoGuard errno_guard;
    auto& loop = per_thread<Loop>();
    loop.has_polled = true;
    charge(loop, now(), Runtime::levels(), innermost_call(Runtime::levels()));
    loop.charged_until = 0;
    share(loop);
    end_stretch(loop);
  }

  // Goes on from `time`, if the thread is inside a call.
  void hold_on(Loop& loop, Nanoseconds time) {
    const bool has_loop = loop.is_first_thread || loop.has_polled;
    loop.charged_until = has_loop && innermost_call(Runtime::levels()) != nullptr ? time : 0;
    share(loop);
  }

  void share(Loop& loop) {
    if (loop.shared == nullptr) {
      if (loop.charged_until == 0)
        return;
      const auto thread = runtime_.file.ref(&runtime_.thread().mirror);
      const Runtime::Lock lock{runtime_};
      loop.shared = intern(threads_, key(thread), [&] {
        return &runtime_.recorder.publish<record::LoopThread>(
            [&](record::LoopThread& shared) { shared.thread = thread; });
      });
    }
    // Relaxed: it stands alone.
    loop.shared->held_since.store(
        loop.charged_until != 0 ? loop.charged_until - loop.stretch.held : 0,
        std::memory_order_relaxed);
  }

  [[nodiscard]] bool is_stall(const Loop& loop) const {
    return loop.stretch.held > runtime_.settings.shortest_stall;
  }

  void end_stretch(Loop& loop) {
    Stretch& stretch = loop.stretch;
    if (is_stall(loop)) {
      const Runtime::Lock lock{runtime_};
      publish(stretch);
    }
    stretch.start = stretch.held = stretch.most_spent = 0;
    stretch.culprit = nullptr;
    stretch.spenders.clear();
  }

  void publish(const Stretch& stretch) {
    if (runtime_.file.header().stalls++ >= record::Stall::kMost)
      return;
    runtime_.recorder.publish<record::Stall>([&](record::Stall& stall) {
      stall.thread_id = gettid();
      stall.start = stretch.start;
      stall.duration = stretch.held;
      stall.chain = runtime_.file.add_list(stretch.chain);
      stall.spent = stretch.most_spent;
      stall.has_nested_loop = stretch.has_nested_loop;
    });
  }

  Runtime& runtime_;
  Table<1, record::LoopThread*> threads_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Stalls>(runtime); }

}  // namespace gsig::observe::collectors::stalls
