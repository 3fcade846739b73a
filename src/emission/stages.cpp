#include "emission/stages.hpp"

#include "emission/abandoned.hpp"
#include "emission/results.hpp"
#include "emission/turn.hpp"
#include "handlers/access.hpp"
#include "handlers/emitter.hpp"

namespace gsig {
namespace {

using State = Frame::State;

class HookCaller final : public HookList::Caller {
 public:
  HookCaller(GSignalInvocationHint& hint, const Arguments& arguments)
      : hint_(hint), arguments_(arguments) {}

  bool call(GSignalEmissionHook hook, gpointer data) override {
    Observer* const watcher = observer;
    if (watcher != nullptr)
      watcher->hook_call_began(hook);
    const bool stays = hook(&hint_, arguments_.count(), arguments_.values(), data) != 0;
    if (watcher != nullptr)
      watcher->call_ended();
    return stays;
  }

 private:
  GSignalInvocationHint& hint_;
  const Arguments& arguments_;
};

// Holds the record's lock throughout, except while user code runs. Each stage returns whether the
// emission goes on to the next.
class Stages {
 public:
  Stages(const Resolution& target, const LockedRecord& record, Frame& frame, Arguments& arguments,
         Results& results)
      : signal_(target.signal),
        class_closure_(target.class_closure()),
        record_(record),
        frame_(frame),
        arguments_(arguments),
        results_(results),
        may_have_hooks_(signal_.hooks.ever_had_any() || !host::facts.quirks.snapshots_hooks) {}

  void run() {
    do {
      frame_.state = State::running;
      frame_.hint.run_type = first_run_type(G_SIGNAL_RUN_FIRST);
      newest_handler_ = record_->handlers.newest_id();
      if (run_class_closure(G_SIGNAL_RUN_FIRST) && run_hooks() && run_handlers(false)) {
        change_stage(G_SIGNAL_RUN_FIRST, G_SIGNAL_RUN_LAST);
        if (run_class_closure(G_SIGNAL_RUN_LAST))
          run_handlers(true);
        change_stage(G_SIGNAL_RUN_LAST, 0);
      }
      if (frame_.state != State::restarting && has_class_stage(G_SIGNAL_RUN_CLEANUP))
        run_cleanup();
    } while (frame_.state == State::restarting);
  }

 private:
  [[nodiscard]] bool is_running() const { return frame_.state == State::running; }
  [[nodiscard]] bool has_class_stage(GSignalFlags stage) const {
    return class_closure_ != nullptr && signal_.has(stage);
  }

  void change_stage(guint left, guint entered) {
    frame_.hint.run_type = static_cast<GSignalFlags>((frame_.hint.run_type & ~left) | entered);
  }

  // Opens the lock for one callee and the accumulator.
  template <typename Call>
  [[gnu::always_inline]] void take_turn(Call call) {
    bool go_on = true;
    record_.while_unlocked([&]() __attribute__((always_inline)) {
      call();
      go_on = results_.accumulate(frame_.hint);
    });
    if (!go_on && is_running())
      frame_.state = State::stopped;
  }

  // An empty slot is not called, but the accumulator sees a zero for it.
  void take_class_turn(GValue* result) {
    const std::optional<Callee> callee =
        class_closure_->callee(frame_.instance, arguments_.allow_direct_calls());
    if (!callee && !results_.accumulates())
      return;
    take_turn([&] {
      if (callee)
        call_class_closure(frame_, *class_closure_, arguments_,
                           [&] { invoke(*callee, arguments_, result, &frame_.hint); });
    });
  }

  bool run_class_closure(GSignalFlags stage) {
    if (has_class_stage(stage))
      take_class_turn(results_.target());
    return is_running();
  }

  // Without an accumulator, the result of this stage is dropped.
  [[gnu::noinline]] void run_cleanup() {
    change_stage(0, G_SIGNAL_RUN_CLEANUP);
    frame_.state = State::stopped;
    if (results_.accumulates())
      return take_class_turn(results_.target());
    if (!signal_.plan.returns_value())
      return take_class_turn(nullptr);
    GValue dropped;
    record_.while_unlocked([&] { init_result(signal_.plan.result, dropped); });
    take_class_turn(&dropped);
    record_.while_unlocked([&] { release_result(signal_.plan.result, dropped); });
  }

  bool run_hooks() {
    if (!signal_.hooks.empty() && may_have_hooks_) [[unlikely]]
      call_hooks();
    return is_running();
  }

  [[gnu::noinline]] void call_hooks() {
    frame_.state = State::in_hooks;
    record_.while_unlocked([&] {
      HookCaller caller(frame_.hint, arguments_);
      signal_.hooks.run(frame_.hint.detail, caller);
    });
    arguments_.reload();
    if (frame_.state == State::in_hooks)
      frame_.state = State::running;
  }

  // Merges the plain handlers with those of the emission's detail. Positions rise with connection
  // order and kNowhere is the highest, so the lower cursor comes first.
  bool run_handlers(bool after) {
    HandlerList& handlers = record_->handlers;
    const GQuark detail = frame_.hint.detail;
    auto& [plain, detailed] = frame_.cursors;
    plain = handlers.first_of({signal_.id, 0, after});
    detailed = detail != 0 ? handlers.first_of({signal_.id, detail, after}) : kNowhere;

    while (plain != detailed && is_running()) {
      Position& cursor = plain < detailed ? plain : detailed;
      Handler& handler = handlers[cursor];
      if (handler.id > newest_handler_)
        break;
      cursor = handler.next;
      if (handler.blocks == 0)
        take_handler_turn(handler);
    }
    return is_running();
  }

  [[gnu::always_inline]] void take_handler_turn(Handler& handler) {
    const HandlerTurn turn(frame_, handler, signal_, arguments_.allow_direct_calls());
    take_turn([&]() __attribute__((always_inline)) {
      turn.call([&](const Callee& callee) __attribute__((always_inline)) {
        invoke(callee, arguments_, results_.target(), &frame_.hint);
      });
    });
    HandlerTurn::finish(frame_);
  }

  Signal& signal_;
  const ClassClosure* const class_closure_;
  const LockedRecord& record_;
  Frame& frame_;
  Arguments& arguments_;
  Results& results_;
  // Where hooks are snapshots, a signal's very first hook is not seen by emissions under way.
  const bool may_have_hooks_;
  HandlerId newest_handler_ = 0;  // Later ones wait for the next emission.
};

bool request_restart(const Record& record, const Signal& signal, GQuark detail,
                     const void* stack_position) {
  Frame* running = record.find_frame([&](const Frame& frame) {
    return frame.is_emitting(signal.id, detail) && !is_abandoned(frame, stack_position);
  });
  if (running != nullptr)
    running->state = State::restarting;
  return running != nullptr;
}

}  // namespace

void run_stages(const Resolution& target, GQuark detail, Arguments& arguments, GValue* result) {
  const Signal& signal = target.signal;
  const Instance instance(arguments.instance(), target.is_object);
  const void* stack_position = __builtin_frame_address(0);
  // Asked now, since g_signal_emitv() holds no reference and a handler may free the instance.
  const bool may_be_last_use = !will_be_swept(instance);
  Emitter& emitter = Emitter::current();
  Results results(signal, result);

  // Emissions that must not overlap meet on the instance's record, so those need one.
  const bool exclusive = signal.has(G_SIGNAL_NO_RECURSE);
  LockedRecord record =
      exclusive ? lock_or_create_record(instance) : emitter.lock_record_for(instance);
  if (exclusive && request_restart(*record, signal, detail, stack_position))
    return;

  Frame& frame = emitter.begin(*record, instance.get(), signal.id, detail);
  frame.stack_position = stack_position;
  Stages(target, record, frame, arguments, results).run();
  emitter.end(*record, frame);
  if (may_be_last_use && &*record != &emitter.own_record()) [[unlikely]]
    records.unlock_and_trim(record);
}

}  // namespace gsig
