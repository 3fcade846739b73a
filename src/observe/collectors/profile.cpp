// Counts and times emissions and calls.
//
// Invariants:
//  - An emission or call is counted when it begins, so the counts are exact even after a crash.
//  - A call's time is booked when it ends or is suspended. That of one that never does is in the
//    thread's mirror, where the command finds it.
//  - Total time counts only the outermost of recursive calls, so it never exceeds the thread's.
//  - An emission's time is that of its calls. One that nobody hears does not read the clock.

#include "protocol/profile.hpp"

#include <unistd.h>

#include <algorithm>

#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe::collectors::profile {
namespace {

using record::Nanoseconds;

// They bound the memory that recursion and great variety take.
constexpr std::uint32_t kLongestPath = 64;
constexpr std::size_t kMostPaths = 200'000;

void add(record::Counter& counter, std::uint64_t amount) {
  // Relaxed: the command reads the counters, and nothing that they would publish.
  if (amount != 0)
    counter.fetch_add(amount, std::memory_order_relaxed);
}

struct ThreadRows {
  RecentCache<3, record::SignalRow*> signals;
  RecentCache<3, record::CallRow*> calls;
  RecentCache<2, record::CallPath*> paths;
  RecentCache<3, record::TriggerRow*> triggers;
  std::span<record::TimedCall> unused_timed_calls;
};

template <typename Row>
bool is_inside(Row* Level::*member, const Row* row) {
  const std::span<Level> levels = Runtime::levels();
  return std::any_of(levels.rbegin(), levels.rend(),
                     [&](const Level& level) { return level.*member == row; });
}

// Returns the time that the call was busy.
Nanoseconds book_call(const Level& call) {
  const Nanoseconds end = now();
  const Nanoseconds busy = end - call.start - call.waiting;
  record::CallRow& row = *call.call_row;
  add(row.self, busy - call.nested);
  if (call.call_path != nullptr)
    add(call.call_path->self, busy - call.nested);
  if (!is_inside(&Level::call_row, &row)) {
    add(row.total, busy);
    add(row.waiting, call.waiting);
  }
  Nanoseconds slowest = row.slowest;
  while (busy > slowest && !row.slowest.compare_exchange_weak(slowest, busy)) {
  }
  if (call.timed_call != nullptr)
    call.timed_call->end.store(end, std::memory_order_relaxed);  // Relaxed: it stands alone.
  return busy;
}

Nanoseconds book_emission(const Level& emission) {
  if (emission.is_heard && !is_inside(&Level::signal_row, emission.signal_row)) {
    add(emission.signal_row->total, emission.nested);
    add(emission.signal_row->waiting, emission.waiting);
  }
  return emission.nested;
}

class Profile {
 public:
  explicit Profile(Runtime& runtime) : runtime_{runtime} {
    Events& events = runtime.events;
    events.emission_began.listen(this, &Profile::emission_began);
    events.call_began.listen(this, &Profile::call_began);
    events.emission_ended.listen([this](const Level& level, const auto&) { book(level); });
    events.call_ended.listen(this, &Profile::book);
    events.coroutines.suspended.listen(this, &Profile::book);
    events.coroutines.resumed.listen(start_clock);
    events.nested_wait_began.listen([&runtime] { runtime.thread().mirror.waiting_since = now(); });
    events.nested_wait_ended.listen(this, &Profile::wait_ended);
    // The child goes on adding to its parent's rows, but not to its timed calls.
    events.forked.listen([] { per_thread<ThreadRows>().unused_timed_calls = {}; });
  }

 private:
  template <typename Row, typename Fill>
  Row& find_row(RecentCache<3, Row*>& recent, Table<3, Row*>& rows, const Key<3>& wanted,
                Fill fill) {
    return *recent.get(wanted, [&] {
      const Runtime::Lock lock{runtime_};
      return intern(rows, wanted, [&] { return &runtime_.recorder.publish<Row>(fill); });
    });
  }

  void emission_began(Level& emission, const EmissionDescription& /*description*/) {
    auto& thread = per_thread<ThreadRows>();
    emission.signal_row = &find_row(thread.signals, signals_, key(emission.signal, 0, 0),
                                    [&](auto& row) { row.signal = emission.signal; });
    add(emission.signal_row->emissions, 1);
    const std::span<Level> levels = Runtime::levels();
    if (levels.size() == 1)
      return;
    emission.call_path = levels[levels.size() - 2].call_path;
    const auto outer = levels[levels.size() - 2].signal;
    auto& trigger =
        find_row(thread.triggers, triggers_, key(outer, emission.signal, 0), [&](auto& row) {
          row.outer = outer;
          row.inner = emission.signal;
        });
    add(trigger.emissions, 1);
  }

  void call_began(Level& call) {
    auto& thread = per_thread<ThreadRows>();
    Level& emission = *runtime_.thread().emissions.innermost_emission();
    if (!std::exchange(emission.is_heard, true))
      add(emission.signal_row->heard, 1);
    call.call_row =
        &find_row(thread.calls, calls_, key(call.signal, call.callee, call.kind), [&](auto& row) {
          row.signal = call.signal;
          row.callee = call.callee;
          row.kind = call.kind;
        });
    call.row = runtime_.file.ref(call.call_row);
    add(call.call_row->calls, 1);
    call.call_path = path_of(thread, Runtime::levels().last(2).front().call_path, call.row);
    start_clock(call);
    const std::uint64_t most = runtime_.settings.most_timed_calls;
    if (most != 0 && runtime_.file.header().timed_calls++ < most)
      call.timed_call = &time_call(thread, call);
  }

  record::CallPath* path_of(ThreadRows& thread, record::CallPath* outer,
                            record::Ref<record::CallRow> row) {
    if (outer != nullptr && outer->length == kLongestPath)
      return outer;
    return thread.paths.get(key(outer, row), [&] {
      const Runtime::Lock lock{runtime_};
      if (paths_.size() == kMostPaths && !paths_.contains(key(outer, row)))
        return outer;
      return intern(paths_, key(outer, row), [&] {
        return &runtime_.recorder.publish<record::CallPath>([&](record::CallPath& path) {
          path.outer = runtime_.file.ref(outer);
          path.row = row;
          path.length = outer != nullptr ? outer->length + 1 : 1;
        });
      });
    });
  }

  static void start_clock(Level& level) {
    level.start = now();
    level.nested = 0;
    level.waiting = 0;
  }

  record::TimedCall& time_call(ThreadRows& thread, const Level& call) {
    if (thread.unused_timed_calls.empty()) {
      const Runtime::Lock lock{runtime_};
      thread.unused_timed_calls =
          runtime_.recorder
              .publish<record::TimedCalls>([](auto& block) { block.thread_id = gettid(); })
              .calls;
    }
    record::TimedCall& timed = thread.unused_timed_calls.front();
    thread.unused_timed_calls = thread.unused_timed_calls.subspan(1);
    timed.row = call.row;
    // Release: a reader that sees the start sees the row.
    timed.start.store(call.start, std::memory_order_release);
    return timed;
  }

  void book(const Level& left) {
    add_to_innermost(left.is_call() ? book_call(left) : book_emission(left), left.waiting);
  }

  void wait_ended() {
    add_to_innermost(0, now() - runtime_.thread().mirror.waiting_since.exchange(0));
  }

  void add_to_innermost(Nanoseconds nested, Nanoseconds waiting) {
    const std::span<Level> levels = Runtime::levels();
    if (levels.empty() || nested + waiting == 0)
      return;
    levels.back().nested += nested;
    levels.back().waiting += waiting;
    runtime_.thread().emissions.share(levels.back());
  }

  Runtime& runtime_;
  Table<3, record::SignalRow*> signals_;
  Table<3, record::CallRow*> calls_;
  Table<2, record::CallPath*> paths_;
  Table<3, record::TriggerRow*> triggers_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Profile>(runtime); }

}  // namespace gsig::observe::collectors::profile
