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
  // A short signal has no `results`.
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
    for (;; frame_.state = State::running) {
      frame_.hint.run_type = first_run_type(G_SIGNAL_RUN_FIRST);
      frame_.newest_handler = Handler::kLastId;
      if (run_class_closure(G_SIGNAL_RUN_FIRST) && run_hooks() && run_handlers(false)) {
        change_stage(G_SIGNAL_RUN_FIRST, G_SIGNAL_RUN_LAST);
        if (run_class_closure(G_SIGNAL_RUN_LAST) && record_.handlers.may_have_after_handlers(signal_.id))
          out_of_line().run_after_handlers();
      }
      if (has_class_stage(G_SIGNAL_RUN_CLEANUP) && frame_.state != State::restarting) [[unlikely]]
        out_of_line().run_cleanup();
      if (frame_.state != State::restarting) [[likely]]
        return;
    }
  }

  [[nodiscard]] Topic topic() const { return {frame_.hint.signal_id, frame_.hint.detail}; }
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
    change_stage(G_SIGNAL_RUN_LAST, G_SIGNAL_RUN_CLEANUP);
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

  [[gnu::noinline]] void run_after_handlers() const { (void)run_handlers(true); }

  [[nodiscard]] [[gnu::always_inline]] bool run_handlers(bool after) const {
    HandlerList& handlers = record_.handlers;
    const Traits usual(topic(), after);
    for (Stretch stretch = handlers.first_stretch(topic());;
         stretch = handlers.stretch_from(stretch.rest, topic())) {
      for (Handler* handler = stretch.begin; handler != stretch.end; ++handler) {
        const HandlerId id = handler->id;
        if (id > frame_.newest_handler) [[unlikely]]
          return true;
        if (offer_turn(*handler, usual)) [[unlikely]] {
          if (!is_running())
            return false;
          stretch.rest = handlers.position_after(id);
          break;
        }
      }
      if (stretch.rest == kNowhere) [[likely]]
        return true;
    }
  }

  // `usual` is a plain function for this stage and topic. Returns whether the frame was disturbed.
  [[gnu::always_inline]] bool offer_turn(Handler& handler, Traits usual) const {
    const Traits traits = handler.traits;
    if (kIsShort && traits.is_like(usual)) [[likely]]
      return take(PlainTurn(frame_, handler, false), nullptr);
    if (!traits.hears(usual.topic()) || traits.is_after() != usual.is_after())
      return false;
    if (traits.form() == Handler::Form::function && allows_plain_turns())
      return take(PlainTurn(frame_, handler, traits.is_swapped()), next_result());
    return kIsShort ? out_of_line().take_unusual_turn_of(handler) : take_any_turn_of(handler);
  }
  [[nodiscard]] bool allows_plain_turns() const {
    return kIsShort || (arguments_.allow_direct_calls() && !is_observed<kArity>());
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
