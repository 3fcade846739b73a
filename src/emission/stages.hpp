// The state machine of a full emission: class closure, hooks, handlers, class closure, after
// handlers and cleanup, with stops and restarts.
//
// It holds the record's lock throughout, except while user code runs. So it reads each handler's
// state just before the call, and sees what the handlers before have done to it.
#pragma once

#include <glib-object.h>

#include <optional>
#include <span>
#include <type_traits>
#include <utility>

#include "emission/accumulation.hpp"
#include "emission/hook_stage.hpp"
#include "emission/invocation.hpp"
#include "handlers/record.hpp"
#include "marshal/arguments.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// Its members never change, so they can stay in registers across the calls of user code. What does
// change is in the Emission, where other threads and nested calls find it.
template <Arity kArity>
class Stages {
 public:
  Stages(Signal& signal, const LockedRecord& record, Emission& emission, const Arguments& arguments,
         Accumulation<kArity>& accumulation)
      : signal_(signal),
        record_(*record),
        self_(record.holder()),
        emission_(emission),
        arguments_(arguments),
        accumulation_(accumulation) {}

  void run(const Resolution& target, GQuark detail) const {
    // As in GLib, an override that is made from here on comes too late, even for a restart.
    progress().class_closure = target.class_closure();
    progress().topic = {target.signal_id, detail};
    progress().may_have_hooks = signal_.hooks.reach_new_emissions();
    run_once();
    if (GSIGNAL_SELDOM(emission_.state == State::restarting))
      out_of_line().restart();
  }

 private:
  using State = Emission::State;
  // If so, direct calls are allowed, nobody observes, and there is no result.
  static constexpr bool kIsSpecialized = kArity != kAnyArity;
  static constexpr HandlerId kFinished = Handler::kLastId + 1;

  // The order of the stages. Each returns whether the emission goes on to the next.
  void run_once() const {
    emission_.hint.run_type = first_run_type(G_SIGNAL_RUN_FIRST);
    progress().newest_handler = Handler::kLastId;
    if (run_class_closure(G_SIGNAL_RUN_FIRST) && run_hooks() && run_normal_handlers()) {
      change_stage(G_SIGNAL_RUN_FIRST, G_SIGNAL_RUN_LAST);
      if (run_class_closure(G_SIGNAL_RUN_LAST) &&
          GSIGNAL_SELDOM(record_.handlers.may_have_after_handlers()))
        (void)out_of_line().run_handlers(true, 0);
    }
    // Cleanup follows a stop too, but not a pass that is about to be repeated.
    if (GSIGNAL_SELDOM(has_class_stage(G_SIGNAL_RUN_CLEANUP)) &&
        emission_.state != State::restarting)
      out_of_line().run_cleanup();
  }

  [[gnu::cold, gnu::noinline]] void restart() const {
    while (emission_.state == State::restarting) {
      emission_.state = State::going_on;
      // An observer may end a loop of restarts that would never end by itself.
      if (is_observed<kArity>()) {
        const Unlocked unlocked(emission_);
        if (!observer->emission_restarts(emission_.token()))
          return;
      }
      // A request that came while the lock was open is met by this pass.
      if (emission_.state == State::restarting)
        emission_.state = State::going_on;
      run_once();
    }
  }

  [[nodiscard]] bool run_class_closure(GSignalFlags stage) const {
    if (!has_class_stage(stage))
      return true;
    invoke_class_closure(accumulation_.destination());
    return goes_on();
  }

  void invoke_class_closure(GValue* result) const {
    const ClassClosure& closure = *progress().class_closure;
    GTypeInstance* instance = arguments_.instance();
    if (!closure.is_skipped(instance)) {
      const Callee callee = closure.callee(instance, allows_direct_calls());
      perform(ClassInvocation(emission_, closure, callee, is_observed<kArity>()), result);
    } else if (accumulation_.accumulates()) {
      // GLib's marshaller finds the slot empty and returns, so the accumulator sees a zero.
      stop_unless(accumulate_alone());
    }
  }

  [[gnu::noinline]] void run_cleanup() const {
    change_stage(G_SIGNAL_RUN_LAST, G_SIGNAL_RUN_CLEANUP);
    emission_.state = State::stopped;
    if (accumulation_.accumulates())
      return invoke_class_closure(accumulation_.destination());
    if (!signal_.plan.returns_value())
      return invoke_class_closure(nullptr);
    // Without an accumulator, the result of this stage is dropped. Its value table is user code.
    GValue dropped;
    {
      const Unlocked unlocked(emission_);
      init_result(signal_.plan.result, dropped);
    }
    invoke_class_closure(&dropped);
    const Unlocked unlocked(emission_);
    release_result(signal_.plan.result, dropped);
  }

  [[nodiscard]] bool run_hooks() const {
    if (GSIGNAL_USUALLY(signal_.hooks.empty()) || !progress().may_have_hooks)
      return true;
    run_hook_stage(signal_.hooks, emission_, out_of_line().arguments_);
    return goes_on();
  }

  // run_handlers(), with its most frequent case in line: a scanned list that nobody changes.
  [[nodiscard]] bool run_normal_handlers() const {
    HandlerId passed = 0;
    if (GSIGNAL_USUALLY(progress().newest_handler == Handler::kLastId) &&
        GSIGNAL_USUALLY(!record_.handlers.is_indexed())) {
      passed = scan(record_.handlers.all(), false);
      if (GSIGNAL_USUALLY(passed == kFinished))
        return true;
    }
    return out_of_line().run_handlers(false, passed);
  }

  // Those of one stage that were connected after `passed`, and before the emission. A call that
  // leaves the emission dirty may have moved them, or changed the kind of list. Their ids rise, so
  // the id of the last one called is enough to find the rest again.
  [[nodiscard]] [[gnu::noinline, gnu::flatten]] bool run_handlers(bool after,
                                                                  HandlerId passed) const {
    const Stages self = *this;  // In registers.
    HandlerList& handlers = record_.handlers;
    while (passed != kFinished && goes_on())
      passed = handlers.is_indexed()
                   ? self.walk(passed, after)
                   : self.scan(handlers.between(passed, progress().newest_handler), after);
    return goes_on();
  }

  // These two return the id of the handler after which they cannot go on, or kFinished. A stop
  // makes the emission dirty too, so they do not have to look for one after each call.
  HandlerId scan(std::span<Handler> handlers, bool after) const {
    // One comparison with this finds an active, unswapped C function of the topic and stage.
    const Traits function(progress().topic, after);
    for (auto handler = handlers.begin(); handler != handlers.end(); ++handler) {
      if (kIsSpecialized && GSIGNAL_USUALLY(handler->traits.is_like(function))) {
        if (const HandlerId id = perform(FunctionInvocation(emission_, *handler, false), nullptr);
            GSIGNAL_SELDOM(id != 0))
          return id;
        continue;
      }
      while (!handler->traits.hears(progress().topic) || handler->traits.is_after() != after)
        if (++handler == handlers.end())
          return kFinished;
      if (const HandlerId id = invoke_handler(*handler); GSIGNAL_SELDOM(id != 0))
        return id;
    }
    return kFinished;
  }

  // Finding an id in an indexed list's chains takes a search, and so would make many handlers that
  // disconnect themselves quadratic. So the emission shows its cursor, which removals keep valid.
  HandlerId walk(HandlerId passed, bool after) const {
    Cursor cursor = record_.handlers.start_of(progress().topic, after, passed);
    while (Handler* handler = record_.handlers.next_listener(cursor)) {
      if (handler->id > progress().newest_handler)
        break;
      progress().cursor = cursor;
      const HandlerId id = invoke_handler(*handler);
      if (GSIGNAL_USUALLY(id == 0))
        continue;
      const std::optional<Cursor> kept = std::exchange(progress().cursor, std::nullopt);
      if (!kept || !goes_on())
        return id;
      cursor = *kept;
    }
    progress().cursor.reset();
    return kFinished;
  }

  // These two return the handler's id if the emission has become dirty, else 0.
  HandlerId invoke_handler(Handler& handler) const {
    const Traits traits = handler.traits;
    if (GSIGNAL_USUALLY(!is_observed<kArity>())) {
      if (GSIGNAL_MOSTLY(traits.form() == Handler::Form::function) && allows_direct_calls())
        return perform(FunctionInvocation(emission_, handler, traits.is_swapped()),
                       accumulation_.destination());
      if (!kIsSpecialized && traits.form() == Handler::Form::wrapped)
        return perform(FunctionInvocation(emission_, handler, Callee::of_private(handler.closure)),
                       accumulation_.destination());
    }
    return out_of_line().invoke_any_handler(handler);
  }
  [[gnu::noinline, gnu::flatten]] HandlerId invoke_any_handler(Handler& handler) const {
    const Callee callee = handler.callee(signal_, allows_direct_calls());
    return perform(HandlerInvocation(emission_, handler, callee, is_observed<kArity>()),
                   accumulation_.destination());
  }

  // Returns what the invocation's finish() does. The accumulator is user code too, and shares one
  // opening of the lock with the call.
  template <typename Invocation>
  decltype(std::declval<Invocation>().finish()) perform(const Invocation& invocation,
                                                        GValue* result) const {
    bool wants_more = true;
    {
      const Unlocked unlocked(record_, self_);
      invoke<kArity>(invocation.before_call(), arguments_, result, &emission_.hint);
      invocation.after_call();
      wants_more = accumulation_.accumulate(emission_.hint);
    }
    stop_unless(wants_more);
    return invocation.finish();
  }

  [[nodiscard]] bool accumulate_alone() const {
    const Unlocked unlocked(record_, self_);
    return accumulation_.accumulate(emission_.hint);
  }

  // A restart that was asked for during the call outranks the accumulator.
  void stop_unless(bool wants_more) const {
    if (!wants_more && goes_on())
      emission_.interrupt(State::stopped);
  }

  // The run type also has G_SIGNAL_ACCUMULATOR_FIRST_RUN until a callee has run, which must stay.
  void change_stage(guint left, guint entered) const {
    emission_.hint.run_type =
        static_cast<GSignalFlags>((emission_.hint.run_type & ~left) | entered);
  }

  [[nodiscard]] Progress& progress() const { return emission_.progress; }
  [[nodiscard]] bool goes_on() const { return GSIGNAL_USUALLY(emission_.state == State::going_on); }
  [[nodiscard]] bool has_class_stage(GSignalFlags stage) const {
    return signal_.has(stage) && progress().class_closure != nullptr;
  }
  [[nodiscard]] bool allows_direct_calls() const {
    return kIsSpecialized || arguments_.allow_direct_calls();
  }

  // A function that is not in line needs `this` in memory. Calling it on a copy lets the original
  // stay in registers. That costs stack, which only the specialized emissions can spare.
  using OutOfLine = std::conditional_t<kIsSpecialized, Stages, const Stages&>;
  [[nodiscard]] OutOfLine out_of_line() const { return *this; }

  Signal& signal_;
  Record& record_;
  LockHolder& self_;
  Emission& emission_;
  std::conditional_t<kIsSpecialized, const Arguments, const Arguments&> arguments_;
  Accumulation<kArity>& accumulation_;
};

}  // namespace gsig
