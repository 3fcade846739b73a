// The state machine of a full emission: class closure, hooks, handlers, class closure, after
// handlers and cleanup, with stops and restarts.
//
// It holds the record's lock throughout, except while user code runs.
#pragma once

#include <glib-object.h>

#include <type_traits>

#include "emission/hook_stage.hpp"
#include "emission/results.hpp"
#include "emission/turn.hpp"
#include "handlers/record.hpp"
#include "marshal/arguments.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// A short arity also says that direct calls are allowed and that nobody observes.
template <Arity kArity>
class Stages {
 public:
  // The frame's cursors are at the start of the normal handlers. A short signal has no `results`.
  [[gnu::always_inline]] static void run(const Resolution& target, const LockedRecord& record,
                                         Frame& frame, const Arguments& arguments,
                                         Results* results) {
    Stages(target, *record, record.holder(), frame, arguments, results).run();
  }

 private:
  using State = Frame::State;
  static constexpr bool kIsShort = kArity != kAnyArity;

  [[gnu::always_inline]] Stages(const Resolution& target, Record& record, LockHolder& self,
                                Frame& frame, const Arguments& arguments, Results* results)
      : signal_(target.signal),
        class_closure_(target.class_closure()),
        record_(record),
        self_(self),
        frame_(frame),
        arguments_(arguments),
        results_(results),
        may_have_hooks_(signal_.hooks.reach_new_emissions()) {}

  // Each stage returns whether the emission goes on to the next.
  [[gnu::always_inline]] void run() const {
    for (;; restart()) {
      frame_.hint.run_type = first_run_type(G_SIGNAL_RUN_FIRST);
      frame_.newest_handler = record_.handlers.newest_id();
      if (run_class_closure(G_SIGNAL_RUN_FIRST) && run_hooks() && run_handlers()) {
        change_stage(G_SIGNAL_RUN_FIRST, G_SIGNAL_RUN_LAST);
        if (run_class_closure(G_SIGNAL_RUN_LAST) && record_.handlers.may_have_after_handlers())
          out_of_line().run_after_handlers();
        change_stage(G_SIGNAL_RUN_LAST, 0);
      }
      if (has_class_stage(G_SIGNAL_RUN_CLEANUP) && frame_.state != State::restarting) [[unlikely]]
        out_of_line().run_cleanup();
      if (frame_.state != State::restarting) [[likely]]
        return;
    }
  }

  [[gnu::always_inline]] void restart() const {
    frame_.state = State::running;
    rewind(record_, frame_, false);
  }

  [[gnu::noinline]] static void rewind(const Record& record, Frame& frame, bool after) {
    frame.cursors = record.handlers.start_of({frame.hint.signal_id, frame.hint.detail, after});
  }

  [[nodiscard]] bool is_running() const { return frame_.state == State::running; }
  [[nodiscard]] bool accumulates() const { return !kIsShort && results_->accumulates(); }
  [[nodiscard]] GValue* next_result() const { return kIsShort ? nullptr : results_->target(); }
  [[nodiscard]] bool has_class_stage(GSignalFlags stage) const {
    return signal_.has(stage) && class_closure_ != nullptr;
  }

  void change_stage(guint left, guint entered) const {
    frame_.hint.run_type = static_cast<GSignalFlags>((frame_.hint.run_type & ~left) | entered);
  }

  // Opens the lock for `call` and the accumulator.
  template <typename Call>
  [[gnu::always_inline]] void call_and_accumulate(Call call) const {
    bool go_on = true;
    record_.while_unlocked(self_, [&]() GSIGNAL_INLINE {
      call();
      go_on = kIsShort || results_->accumulate(frame_.hint);
    });
    if (!go_on && is_running())
      frame_.interrupt(State::stopped);
  }

  // Returns whether the frame was disturbed.
  template <typename Turn>
  [[gnu::always_inline]] bool take(const Turn& turn, GValue* result) const {
    call_and_accumulate([&]() GSIGNAL_INLINE {
      turn.call([&](const Callee& callee)
                    GSIGNAL_INLINE { invoke<kArity>(callee, arguments_, result, &frame_.hint); });
    });
    return turn.finish();
  }

  [[nodiscard]] [[gnu::always_inline]] bool run_class_closure(GSignalFlags stage) const {
    if (!has_class_stage(stage))
      return true;
    if (const guint offset = class_closure_->usual_offset(); offset != 0 && !accumulates()) {
      const GCallback function = Slot::function_at(arguments_.instance()->g_class, offset);
      if (function == nullptr)
        return true;
      if constexpr (kIsShort) {
        const Callee callee = Callee::direct(function, class_closure_->closure()->data, false);
        take(ClassTurn(frame_, *class_closure_, callee, false), nullptr);
        return is_running();
      }
    }
    out_of_line().take_class_turn(next_result());
    return is_running();
  }

  // An empty slot is not called, but the accumulator sees a zero for it.
  [[gnu::noinline]] void take_class_turn(GValue* result) const {
    GTypeInstance* instance = arguments_.instance();
    if (!class_closure_->is_skipped(instance)) {
      const Callee callee = class_closure_->callee(instance, arguments_.allow_direct_calls());
      take(ClassTurn(frame_, *class_closure_, callee, is_observed<kArity>()), result);
    } else if (accumulates()) {
      call_and_accumulate([] {});
    }
  }

  // Without an accumulator, the result of this stage is dropped.
  [[gnu::noinline]] void run_cleanup() const {
    change_stage(0, G_SIGNAL_RUN_CLEANUP);
    frame_.state = State::stopped;
    if (accumulates())
      return take_class_turn(next_result());
    if (kIsShort || !signal_.plan.returns_value())
      return take_class_turn(nullptr);
    GValue dropped;
    record_.while_unlocked(self_, [&] { init_result(signal_.plan.result, dropped); });
    take_class_turn(&dropped);
    record_.while_unlocked(self_, [&] { release_result(signal_.plan.result, dropped); });
  }

  [[nodiscard]] [[gnu::always_inline]] bool run_hooks() const {
    if (signal_.hooks.empty() || !may_have_hooks_) [[likely]]
      return true;
    out_of_line().call_hooks();
    return is_running();
  }
  [[gnu::noinline]] void call_hooks() const { run_hook_stage(signal_.hooks, frame_, arguments_); }

  [[gnu::noinline]] void run_after_handlers() const {
    rewind(record_, frame_, true);
    (void)run_handlers();
  }

  // Merges the handlers without a detail with those of the emission's. Positions rise with
  // connection order and kNowhere is the highest, so the lower cursor comes first.
  [[nodiscard]] [[gnu::always_inline]] bool run_handlers() const {
    const HandlerId newest = frame_.newest_handler;
    Position cursor = frame_.cursors[0];
    for (;;) {
      if (cursor >= frame_.cursors[1]) [[unlikely]] {
        if (cursor == frame_.cursors[1])  // Both are nowhere.
          return true;
        std::swap(cursor, frame_.cursors[1]);
      }
      Handler& handler = record_.handlers[cursor];
      frame_.cursors[0] = cursor = handler.next;
      if (handler.is_blocked_or_newer_than(newest)) [[unlikely]] {
        if (handler.id > newest)
          return true;
      } else if (take_turn_of(handler)) [[unlikely]] {
        if (!is_running())
          return false;
        cursor = frame_.cursors[0];
      }
    }
  }

  [[gnu::always_inline]] bool take_turn_of(Handler& handler) const {
    if constexpr (kIsShort) {
      if (handler.is_plain_and_unswapped()) [[likely]]
        return take(PlainTurn(frame_, handler, false), nullptr);
      return handler.is_plain() ? take(PlainTurn(frame_, handler, true), nullptr)
                                : out_of_line().take_unusual_turn_of(handler);
    }
    if (handler.is_plain() && arguments_.allow_direct_calls() && !is_observed<kArity>())
      return take(PlainTurn(frame_, handler, handler.swapped), next_result());
    return take_any_turn_of(handler);
  }
  [[gnu::always_inline]] bool take_any_turn_of(Handler& handler) const {
    const bool direct = kIsShort || arguments_.allow_direct_calls();
    return take(HandlerTurn(frame_, handler, signal_, direct, is_observed<kArity>()),
                next_result());
  }
  [[gnu::noinline]] bool take_unusual_turn_of(Handler& handler) const {
    return take_any_turn_of(handler);
  }

  // Calling on a copy lets the original stay in registers, at a price in stack.
  using OutOfLine = std::conditional_t<kIsShort, Stages, const Stages&>;
  [[nodiscard]] [[gnu::always_inline]] OutOfLine out_of_line() const { return *this; }

  Signal& signal_;
  const ClassClosure* const class_closure_;
  Record& record_;
  LockHolder& self_;
  Frame& frame_;
  std::conditional_t<kIsShort, const Arguments, const Arguments&> arguments_;
  Results* const results_;
  const bool may_have_hooks_;
};

}  // namespace gsig
