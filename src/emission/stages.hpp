// The state machine of a full emission: class closure, hooks, handlers, class closure, after
// handlers and cleanup, with stops and restarts.
//
// It holds the record's lock throughout, except while user code runs. Its state is in the emission.
#pragma once

#include <glib-object.h>

#include <optional>
#include <span>
#include <type_traits>
#include <utility>

#include "emission/hook_stage.hpp"
#include "emission/invocation.hpp"
#include "emission/results.hpp"
#include "handlers/record.hpp"
#include "marshal/arguments.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// Starts the stages again for as long as that is asked for. A short signal has no `results`.
void restart_stages(Signal& signal, Emission& emission, const Arguments& arguments,
                    Results* results);

// A short arity also says that direct calls are allowed and that nobody observes.
template <Arity kArity>
class Stages {
 public:
  [[gnu::always_inline]] Stages(Signal& signal, Record& locked, LockHolder& self,
                                Emission& emission, const Arguments& arguments, Results* results)
      : signal_(signal),
        record_(locked),
        self_(self),
        emission_(emission),
        arguments_(arguments),
        results_(results) {}

  [[gnu::always_inline]] void run(const Resolution& target, GQuark detail) const {
    emission_.topic = {target.signal_id, detail};
    emission_.chosen_closure = target.class_closure();
    emission_.may_have_hooks = signal_.hooks.reach_new_emissions();
    run_once();
    if (GSIGNAL_SELDOM(emission_.state == State::restarting))
      restart_stages(signal_, emission_, out_of_line().arguments_, results_);
  }

  // Each stage returns whether the emission goes on to the next.
  [[gnu::always_inline]] void run_once() const {
    emission_.hint.run_type = first_run_type(G_SIGNAL_RUN_FIRST);
    emission_.newest_handler = Handler::kLastId;
    if (run_class_closure(G_SIGNAL_RUN_FIRST) && run_hooks() && run_normal_handlers()) {
      change_stage(G_SIGNAL_RUN_FIRST, G_SIGNAL_RUN_LAST);
      if (run_class_closure(G_SIGNAL_RUN_LAST) &&
          GSIGNAL_SELDOM(record_.handlers.may_have_after_handlers()))
        (void)out_of_line().run_handlers(true, 0);
    }
    if (GSIGNAL_SELDOM(has_class_stage(G_SIGNAL_RUN_CLEANUP)) &&
        emission_.state != State::restarting)
      out_of_line().run_cleanup();
  }

 private:
  using State = Emission::State;
  static constexpr bool kIsShort = kArity != kAnyArity;
  static constexpr HandlerId kFinished = Handler::kLastId + 1;

  [[nodiscard]] bool is_running() const {
    return GSIGNAL_USUALLY(emission_.state == State::running);
  }
  [[nodiscard]] bool accumulates() const { return !kIsShort && results_->accumulates(); }
  [[nodiscard]] bool allows_direct_calls() const {
    return kIsShort || arguments_.allow_direct_calls();
  }
  [[nodiscard]] GValue* next_result() const { return kIsShort ? nullptr : results_->target(); }
  [[nodiscard]] bool has_class_stage(GSignalFlags stage) const {
    return signal_.has(stage) && emission_.chosen_closure != nullptr;
  }

  void change_stage(guint left, guint entered) const {
    emission_.hint.run_type =
        static_cast<GSignalFlags>((emission_.hint.run_type & ~left) | entered);
  }

  // Opens the lock for `call` and the accumulator.
  template <typename Call>
  [[gnu::always_inline]] void call_and_accumulate(Call call) const {
    bool go_on = true;
    record_.while_unlocked(self_, [&]() GSIGNAL_INLINE {
      call();
      go_on = kIsShort || results_->accumulate(emission_.hint);
    });
    if (!go_on && is_running())
      emission_.interrupt(State::stopped);
  }

  // Returns what the turn's finish() does.
  template <typename Turn>
  [[gnu::always_inline]] decltype(std::declval<Turn>().finish()) take(const Turn& turn,
                                                                      GValue* result) const {
    call_and_accumulate([&]() GSIGNAL_INLINE {
      turn.call([&](const Callee& callee) GSIGNAL_INLINE {
        invoke<kArity>(callee, arguments_, result, &emission_.hint);
      });
    });
    return turn.finish();
  }

  [[nodiscard]] [[gnu::always_inline]] bool run_class_closure(GSignalFlags stage) const {
    if (!has_class_stage(stage))
      return true;
    const ClassClosure& closure = *emission_.chosen_closure;
    if (const guint offset = closure.class_offset(); GSIGNAL_USUALLY(offset != 0)) {
      const GCallback function = Slot::function_at(arguments_.instance()->g_class, offset);
      if (function == nullptr) {
        pass_class_turn();
        return kIsShort || is_running();
      }
      if constexpr (kIsShort) {
        const Callee callee = Callee::direct(function, closure.closure()->data, false);
        take(ClassInvocation(emission_, closure, callee, false), nullptr);
        return is_running();
      }
    }
    out_of_line().take_class_turn(next_result());
    return is_running();
  }

  // An empty slot is not called, but the accumulator sees a zero for it.
  [[gnu::always_inline]] void pass_class_turn() const {
    if (accumulates())
      call_and_accumulate([] {});
  }

  [[gnu::noinline]] void take_class_turn(GValue* result) const {
    const ClassClosure& closure = *emission_.chosen_closure;
    GTypeInstance* instance = arguments_.instance();
    if (closure.is_skipped(instance))
      return pass_class_turn();
    const Callee callee = closure.callee(instance, arguments_.allow_direct_calls());
    take(ClassInvocation(emission_, closure, callee, is_observed<kArity>()), result);
  }

  // Without an accumulator, the result of this stage is dropped.
  [[gnu::noinline]] void run_cleanup() const {
    change_stage(G_SIGNAL_RUN_LAST, G_SIGNAL_RUN_CLEANUP);
    emission_.state = State::stopped;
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
    if (GSIGNAL_USUALLY(signal_.hooks.empty()) || !emission_.may_have_hooks)
      return true;
    run_hook_stage(signal_.hooks, emission_, out_of_line().arguments_);
    return is_running();
  }

  // The usual case of run_handlers() is a scanned list that nobody changes.
  [[nodiscard]] [[gnu::always_inline]] bool run_normal_handlers() const {
    HandlerId passed = 0;
    if (GSIGNAL_USUALLY(emission_.newest_handler == Handler::kLastId) &&
        GSIGNAL_USUALLY(!record_.handlers.is_indexed())) {
      passed = scan(record_.handlers.all(), false);
      if (GSIGNAL_USUALLY(passed == kFinished))
        return true;
    }
    return out_of_line().run_handlers(false, passed);
  }

  // Those of one stage that were connected after `passed`, and before the emission. A call that
  // disturbs the emission may have moved them, so a cursor that is lost is found again by id.
  [[nodiscard]] [[gnu::noinline]] bool run_handlers(bool after, HandlerId passed) const {
    const Stages self = *this;  // In registers.
    HandlerList& handlers = record_.handlers;
    while (passed != kFinished && is_running())
      passed = handlers.is_indexed()
                   ? self.walk(passed, after)
                   : self.scan(handlers.between(passed, emission_.newest_handler), after);
    return is_running();
  }

  // These two return the id of the handler after which they cannot go on, or kFinished.
  [[gnu::always_inline]] HandlerId scan(std::span<Handler> handlers, bool after) const {
    const Traits usual(emission_.topic, after);  // One comparison finds a plain function.
    for (auto handler = handlers.begin(); handler != handlers.end(); ++handler) {
      if (kIsShort && GSIGNAL_USUALLY(handler->traits.is_like(usual))) {
        if (const HandlerId id = take(FunctionInvocation(emission_, *handler, false), nullptr);
            GSIGNAL_SELDOM(id != 0))
          return id;
        continue;
      }
      while (!handler->traits.hears(emission_.topic) || handler->traits.is_after() != after)
        if (++handler == handlers.end())
          return kFinished;
      if (const HandlerId id = give_turn(*handler); GSIGNAL_SELDOM(id != 0))
        return id;
    }
    return kFinished;
  }

  [[gnu::always_inline]] HandlerId walk(HandlerId passed, bool after) const {
    Cursor cursor = record_.handlers.start_of(emission_.topic, after, passed);
    while (Handler* handler = record_.handlers.next_listener(cursor)) {
      if (GSIGNAL_SELDOM(handler->id > emission_.newest_handler))
        break;
      emission_.cursor = cursor;
      const HandlerId id = give_turn(*handler);
      if (GSIGNAL_USUALLY(id == 0))
        continue;
      const std::optional<Cursor> kept = std::exchange(emission_.cursor, std::nullopt);
      if (!kept || !is_running())
        return id;
      cursor = *kept;
    }
    emission_.cursor.reset();
    return kFinished;
  }

  // These two return the handler's id if the emission was disturbed, else 0.
  [[gnu::always_inline]] HandlerId give_turn(Handler& handler) const {
    const Traits traits = handler.traits;
    if (GSIGNAL_USUALLY(!is_observed<kArity>())) {
      if (GSIGNAL_MOSTLY(traits.form() == Handler::Form::function) && allows_direct_calls())
        return take(FunctionInvocation(emission_, handler, traits.is_swapped()), next_result());
      if (!kIsShort && traits.form() == Handler::Form::wrapped)
        return take(FunctionInvocation(emission_, handler, Callee::of_private(handler.closure)),
                    next_result());
    }
    return out_of_line().take_any_turn_of(handler);
  }
  [[gnu::noinline]] HandlerId take_any_turn_of(Handler& handler) const {
    return take(HandlerInvocation(emission_, handler, signal_, allows_direct_calls(),
                                  is_observed<kArity>()),
                next_result());
  }

  // Calling on a copy lets the original stay in registers, at a price in stack.
  using OutOfLine = std::conditional_t<kIsShort, Stages, const Stages&>;
  [[nodiscard]] [[gnu::always_inline]] OutOfLine out_of_line() const { return *this; }

  Signal& signal_;
  Record& record_;
  LockHolder& self_;
  Emission& emission_;
  std::conditional_t<kIsShort, const Arguments, const Arguments&> arguments_;
  Results* const results_;
};

}  // namespace gsig
