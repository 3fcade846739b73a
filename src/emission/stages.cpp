#include "emission/stages.hpp"

#include "emission/abandoned.hpp"
#include "emission/holding.hpp"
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
    if (observer != nullptr)
      observer->hook_call_began(hook);
    const bool stays = hook(&hint_, arguments_.count(), arguments_.values(), data) != 0;
    if (observer != nullptr)
      observer->call_ended();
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
  [[gnu::always_inline]] Stages(const Resolution& target, Frame& frame, Arguments& arguments,
                                Results& results)
      : signal_(target.signal),
        class_closure_(target.class_closure()),
        frame_(frame),
        arguments_(arguments),
        results_(results),
        may_have_hooks_(signal_.hooks.ever_had_any() || !host::facts.quirks.snapshots_hooks) {}

  [[gnu::always_inline]] void run() {
    do {
      frame_.state = State::running;
      frame_.hint.run_type = first_run_type(G_SIGNAL_RUN_FIRST);
      newest_handler_ = frame_.record->handlers.newest_id();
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

  template <typename Action>
  [[gnu::always_inline]] void while_unlocked(Action action) const {
    frame_.record->while_unlocked(LockHolder::current(), action);
  }

  // Opens the lock for `call` and the accumulator.
  template <typename Call>
  [[gnu::always_inline]] void call_and_accumulate(Call call) {
    bool go_on = true;
    while_unlocked([&]() GSIGNAL_INLINE {
      call();
      go_on = results_.accumulate(frame_.hint);
    });
    if (!go_on && is_running())
      frame_.state = State::stopped;
  }

  template <typename Turn>
  [[gnu::always_inline]] void take(const Turn& turn, GValue* result) {
    call_and_accumulate([&]() GSIGNAL_INLINE {
      turn.call([&](const Callee& callee)
                    GSIGNAL_INLINE { invoke(callee, arguments_, result, &frame_.hint); });
    });
    turn.finish();
  }

  // An empty slot is not called, but the accumulator sees a zero for it.
  [[gnu::always_inline]] void take_class_turn(GValue* result) {
    if (const std::optional<GCallback> function = class_closure_->function_to_call(frame_.instance))
      call_class_closure(*function, result);
    else if (results_.accumulates())
      accumulate_zero();
  }

  [[gnu::noinline]] void call_class_closure(GCallback slot_function, GValue* result) {
    const Callee callee = class_closure_->callee(slot_function, arguments_.allow_direct_calls());
    take(ClassTurn(frame_, *class_closure_, callee), result);
  }

  [[gnu::noinline]] void accumulate_zero() {
    call_and_accumulate([] {});
  }

  [[gnu::always_inline]] bool run_class_closure(GSignalFlags stage) {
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
    while_unlocked([&] { init_result(signal_.plan.result, dropped); });
    take_class_turn(&dropped);
    while_unlocked([&] { release_result(signal_.plan.result, dropped); });
  }

  bool run_hooks() {
    if (!signal_.hooks.empty() && may_have_hooks_) [[unlikely]]
      call_hooks();
    return is_running();
  }

  [[gnu::noinline]] void call_hooks() {
    frame_.state = State::in_hooks;
    while_unlocked([&] {
      HookCaller caller(frame_.hint, arguments_);
      signal_.hooks.run(frame_.hint.detail, caller);
    });
    arguments_.reload();
    if (frame_.state == State::in_hooks)
      frame_.state = State::running;
  }

  [[gnu::always_inline]] bool run_handlers(bool after) {
    const HandlerList& handlers = frame_.record->handlers;
    if (!handlers.may_have(signal_.id, after))
      return true;
    const GQuark detail = frame_.hint.detail;
    frame_.cursors = {handlers.first_of({signal_.id, 0, after}),
                      detail != 0 ? handlers.first_of({signal_.id, detail, after}) : kNowhere};
    if (arguments_.allow_short_calls() && observer == nullptr)
      follow_cursors<true>();
    else
      follow_cursors<false>();
    return is_running();
  }

  // Merges the handlers without a detail with those of the emission's. Positions rise with
  // connection order and kNowhere is the highest, so the lower cursor comes first.
  template <bool kShortCalls>
  [[gnu::noinline]] void follow_cursors() {
    Frame& frame = frame_;
    Record& record = *frame.record;
    Arguments& arguments = arguments_;
    LockHolder& self = LockHolder::current();
    do {
      Position& cursor = frame.cursors[frame.cursors[1] < frame.cursors[0] ? 1 : 0];
      if (cursor == kNowhere)
        return;
      Handler& handler = record.handlers[cursor];
      if (handler.id > newest_handler_) [[unlikely]]
        return;
      cursor = handler.next;
      if (handler.blocks != 0) [[unlikely]]
        continue;

      if constexpr (!kShortCalls) {
        take_turn_of(handler);
      } else if (handler.is_plain()) [[likely]] {
        const PlainTurn turn(frame, handler);
        record.while_unlocked(self, [&]() GSIGNAL_INLINE {
          turn.call([&](const Callee& callee) GSIGNAL_INLINE {
            arguments.call_returning_nothing(callee.function, callee.data, callee.swapped);
          });
        });
        turn.finish();
      } else {
        take_unusual_turn_of(handler);
      }
    } while (frame.state == State::running);
  }

  [[gnu::always_inline]] void take_turn_of(Handler& handler) {
    take(HandlerTurn(frame_, handler, signal_, arguments_.allow_direct_calls()), results_.target());
  }
  [[gnu::noinline]] void take_unusual_turn_of(Handler& handler) { take_turn_of(handler); }

  Signal& signal_;
  const ClassClosure* const class_closure_;
  Frame& frame_;
  Arguments& arguments_;
  Results& results_;
  // Where hooks are snapshots, a signal's very first hook is not seen by emissions under way.
  const bool may_have_hooks_;
  HandlerId newest_handler_ = 0;  // Later ones wait for the next emission.
};

[[gnu::noinline]] bool request_restart(const Record& record, const Signal& signal, GQuark detail,
                                       const void* stack_position) {
  Frame* running = record.find_frame([&](const Frame& frame) {
    return frame.is_emitting(signal.id, detail) && !is_abandoned(frame, stack_position);
  });
  if (running != nullptr)
    running->state = State::restarting;
  return running != nullptr;
}

// Emissions that must not overlap meet on the instance's record, so those need one.
[[gnu::noinline]] Record& find_and_lock(const Signal& signal, Instance instance) {
  return (signal.has(G_SIGNAL_NO_RECURSE) ? lock_or_create_record(instance)
                                          : Emitter::lock_record_for(instance))
      .leave_locked();
}

[[gnu::always_inline]] inline LockedRecord lock_for_emission(const Signal& signal,
                                                             Instance instance, Record* likely) {
  if (likely != nullptr) {
    LockedRecord record(*likely);
    if (record->instance() == instance.get()) [[likely]]
      return record;
  }
  return LockedRecord::adopt(find_and_lock(signal, instance));
}

[[gnu::always_inline]] inline void run_on_record(const Resolution& target, GQuark detail,
                                                 Arguments& arguments, GValue* result,
                                                 Record* likely_record) {
  const Signal& signal = target.signal;
  const Instance instance(arguments.instance(), target.is_object);
  // Asked now, since g_signal_emitv() holds no reference and a handler may free the instance.
  const bool may_be_last_use = !will_be_swept(instance);
  Results results(signal, result);
  LockedRecord record = lock_for_emission(signal, instance, likely_record);

  const void* stack_position = __builtin_frame_address(0);
  if (signal.has(G_SIGNAL_NO_RECURSE) && record->newest_frame() != nullptr &&
      request_restart(*record, signal, detail, stack_position))
    return;

  Frame& frame = Emitter::current().begin(*record, instance.get(), signal.id, detail);
  frame.stack_position = stack_position;
  Stages(target, frame, arguments, results).run();
  frame.emitter->end(*record, frame);
  if (may_be_last_use && record->instance() != nullptr) [[unlikely]]
    records.unlock_and_trim(std::move(record));
}

}  // namespace

void run_stages(const Resolution& target, GQuark detail, Arguments& arguments, GValue* result) {
  run_on_record(target, detail, arguments, result, nullptr);
}

void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list,
               Record* likely_record) {
  const CallPlan& plan = target.signal.plan;
  with_collected(plan, {instance, target.is_object}, list, GSIGNAL_STACK_VALUES(plan),
                 [&](Arguments& arguments, GValue* result) GSIGNAL_INLINE {
                   run_on_record(target, detail, arguments, result, likely_record);
                 });
}

}  // namespace gsig
