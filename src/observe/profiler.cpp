// Counts and times emissions and calls, and writes the trace.
//
// Invariants:
//  - An emission or call is counted when it begins, so the counts are exact even after a crash.
//  - Total time counts only the outermost of recursive calls, so it never exceeds the thread's.
//  - An emission's time is that of its calls. One that nobody hears does not read the clock.

#include <unistd.h>

#include <algorithm>

#include "observe/listener.hpp"

namespace gsig::observe {
namespace {

using record::Nanoseconds;

void add(record::Counter& counter, std::uint64_t amount) {
  // Relaxed: the command reads the counters, and nothing that they would publish.
  counter.fetch_add(amount, std::memory_order_relaxed);
}

// One thread's recent rows, which it finds without a lock.
template <typename Row>
class Recent {
 public:
  template <typename Find>
  Row& get(const Key<3>& wanted, Find find) {
    auto& [known, row] = slots_[HashWords{}(wanted) % slots_.size()];
    if (row == nullptr || known != wanted) [[unlikely]] {
      row = find();
      known = wanted;
    }
    return *row;
  }

 private:
  std::array<std::pair<Key<3>, Row*>, 256> slots_{};
};

struct Activity : Level {
  record::SignalRow* signal = nullptr;
  record::CallRow* call = nullptr;
  record::TraceEvent* event = nullptr;
  Nanoseconds start = 0;
  Nanoseconds in_calls = 0;  // Spent in the calls within it.
  bool is_heard = false;
};

struct ThreadState {
  Nesting<Activity> nesting;
  Recent<record::SignalRow> signals;
  Recent<record::CallRow> calls;
  Recent<record::TriggerRow> triggers;
  pid_t process = getpid();
  pid_t thread = gettid();
};

template <typename Row>
bool is_inside(Nesting<Activity>& nesting, Row* Activity::*member, const Row* row) {
  const std::span<Activity> levels = nesting.levels();
  return std::any_of(levels.rbegin(), levels.rend(),
                     [&](const Activity& level) { return level.*member == row; });
}

// Books the time of a level that the thread has just left.
struct Account {
  Nesting<Activity>& nesting;

  void operator()(const Activity& level) const {
    Nanoseconds spent = level.in_calls;
    if (level.call != nullptr)
      spent = book_call(level);
    else if (spent != 0 && !is_inside(nesting, &Activity::signal, level.signal))
      add(level.signal->total, spent);
    if (!nesting.levels().empty())
      nesting.levels().back().in_calls += spent;
  }

  [[nodiscard]] Nanoseconds book_call(const Activity& level) const {
    const Nanoseconds end = now();
    const Nanoseconds spent = end - level.start;
    add(level.call->self, spent - level.in_calls);
    if (!is_inside(nesting, &Activity::call, level.call))
      add(level.call->total, spent);
    Nanoseconds slowest = level.call->slowest;
    while (spent > slowest && !level.call->slowest.compare_exchange_weak(slowest, spent)) {
    }
    if (level.event != nullptr)
      level.event->end.store(end, std::memory_order_relaxed);  // Relaxed: it stands alone.
    return spent;
  }
};

class Profiler final : public Listener {
 public:
  explicit Profiler(Recorder& recorder)
      : recorder_{recorder}, trace_{recorder.ledger().at(recorder.settings().trace)} {}

  void connected(const HandlerDescription& handler) override {
    if (const std::optional<PythonHandler> script = recorder_.inspect_script(handler)) {
      const Recorder::Lock lock{recorder_};
      scripts_[handler.id] = recorder_.callee(Target::of(handler), script->callback);
    }
  }

  void disconnected(const HandlerDescription& handler, Removal /*why*/,
                    pid_t /*running_on*/) override {
    if (handler.closure != nullptr) {
      const Recorder::Lock lock{recorder_};
      scripts_.erase(handler.id);
    }
  }

  bool emission_began(const EmissionDescription& described) override {
    GTypeInstance* instance = described.instance;
    const guint signal_id = described.signal_id;
    const GQuark detail = described.detail;
    auto& thread = per_thread<ThreadState>();
    thread.nesting.drop_abandoned(stack_mark(), Account{thread.nesting});
    record::SignalRow& row = signal_row(thread, G_TYPE_FROM_INSTANCE(instance), signal_id,
                                        reported_detail(signal_id, detail));
    add(row.emissions, 1);
    if (const Activity* outer = thread.nesting.innermost(false))
      add(trigger_row(thread, *outer->signal, row).emissions, 1);
    thread.nesting.enter(stack_mark(), false).signal = &row;
    return true;
  }

  void emission_ended(const EmissionDescription& /*emission*/) override {
    leave(stack_mark(), false);
  }

  void handler_call_began(EmissionToken /*token*/, const HandlerDescription& handler) override {
    const Target target = Target::of(handler);
    begin_call(stack_mark(), record::CallKind::handler, target,
               target.is_marshaller ? script_of(handler.id) : record::Ref<record::Callee>{});
  }

  void class_call_began(EmissionToken /*token*/, GCallback callback, GClosure* closure) override {
    begin_call(stack_mark(), record::CallKind::class_handler, Target::of(callback, closure));
  }

  void hook_call_began(EmissionToken /*token*/, GSignalEmissionHook hook) override {
    begin_call(stack_mark(), record::CallKind::hook, {word(hook)});
  }

  void call_ended(EmissionToken /*token*/) override { leave(stack_mark(), true); }

  // The child adds to its parent's rows. The calls that it is inside are the parent's to time.
  void forked() override { per_thread<ThreadState>() = {}; }

  void exiting() override {
    Nesting<Activity>& nesting = per_thread<ThreadState>().nesting;
    nesting.drop_abandoned(UINTPTR_MAX, Account{nesting});
  }

 private:
  static void leave(std::uintptr_t mark, bool is_call) {
    Nesting<Activity>& nesting = per_thread<ThreadState>().nesting;
    nesting.leave(mark, is_call, Account{nesting});
  }

  template <typename Row, typename Fill>
  Row& find_row(Recent<Row>& recent, Table<3, Row*>& rows, const Key<3>& wanted, Fill fill) {
    return recent.get(wanted, [&] {
      const Recorder::Lock lock{recorder_};
      return intern(rows, wanted, [&] { return &recorder_.publish<Row>(fill); });
    });
  }

  record::SignalRow& signal_row(ThreadState& thread, GType type, guint signal_id, GQuark detail) {
    return find_row(thread.signals, signals_, key(type, signal_id, detail),
                    [&](auto& row) { row.signal = recorder_.signal(type, signal_id, detail); });
  }

  record::TriggerRow& trigger_row(ThreadState& thread, const record::SignalRow& outer,
                                  const record::SignalRow& inner) {
    return find_row(thread.triggers, triggers_, key(&outer, &inner, 0), [&](auto& row) {
      row.outer = outer.signal;
      row.inner = inner.signal;
    });
  }

  record::Ref<record::Callee> script_of(gulong id) {
    const Recorder::Lock lock{recorder_};
    const auto found = scripts_.find(id);
    return found != scripts_.end() ? found->second : record::Ref<record::Callee>{};
  }

  void begin_call(std::uintptr_t mark, record::CallKind kind, Target target,
                  record::Ref<record::Callee> script = {}) {
    auto& thread = per_thread<ThreadState>();
    Activity* emission = thread.nesting.innermost(false);
    if (emission == nullptr)
      return;
    if (!std::exchange(emission->is_heard, true))
      add(emission->signal->heard, 1);
    const record::SignalRow& signal = *emission->signal;
    const Key<3> wanted = key(&signal, target.code, word(script) + word(kind));
    record::CallRow& row = find_row(thread.calls, calls_, wanted, [&](auto& created) {
      created.signal = signal.signal;
      created.callee = script ? script : recorder_.callee(target);
      created.kind = kind;
    });
    add(row.calls, 1);

    Activity& call = thread.nesting.enter(mark, true);
    call.call = &row;
    call.start = now();
    if (!trace_.empty())
      call.event = trace(thread, call);
  }

  record::TraceEvent* trace(const ThreadState& thread, const Activity& call) {
    const std::uint64_t index = recorder_.ledger().header().traced_calls++;
    if (index >= trace_.size())
      return nullptr;
    record::TraceEvent& event = trace_[index];
    event.row = recorder_.ledger().ref(call.call);
    event.process = thread.process;
    event.thread = thread.thread;
    // Release: a reader that sees the start sees the members above.
    event.start.store(call.start, std::memory_order_release);
    return &event;
  }

  Recorder& recorder_;
  std::span<record::TraceEvent> trace_;
  Table<3, record::SignalRow*> signals_;
  Table<3, record::CallRow*> calls_;
  Table<3, record::TriggerRow*> triggers_;
  std::unordered_map<gulong, record::Ref<record::Callee>> scripts_;  // By handler id.
};

}  // namespace

Listener* make_profiler(Recorder& recorder) { return new Profiler{recorder}; }

}  // namespace gsig::observe
