#include "emission/single.hpp"

#include "emission/holding.hpp"
#include "emission/results.hpp"
#include "emission/turn.hpp"
#include "handlers/emitter.hpp"

namespace gsig {
namespace {

// It unlocks the record when it has run.
class SingleEmission {
 public:
  [[gnu::always_inline]] SingleEmission(const Resolution& target, GTypeInstance* instance,
                                        GQuark detail, guint stage, Record& locked)
      : signal_(target.signal),
        instance_(instance),
        record_(LockedRecord::adopt(locked)),
        frame_(Emitter::current().begin(locked, instance, {target.signal_id, detail})) {
    frame_.hint.run_type = first_run_type(stage);
  }

  // The arguments have yet to be read from the list.
  template <Arity kArity, typename Turn>
  [[gnu::always_inline]] void run(const Turn& turn, va_list& list) {
    const CallPlan& plan = signal_.plan;
    GSIGNAL_STACK_VALUES(values, kArity, plan);
    Arguments arguments(plan, instance_, values);
    const auto call = [&](GValue* result) GSIGNAL_INLINE {
      turn.call([&](const Callee& callee)
                    GSIGNAL_INLINE { invoke_va<kArity>(callee, arguments, list, result); });
    };
    ObjectHold hold;
    const bool returns_value = kArity == kAnyArity && plan.returns_value();
    GValue result;
    take(turn, [&]() GSIGNAL_INLINE {
      hold.take(object());
      if constexpr (kArity != kAnyArity)
        return call(nullptr);
      if (returns_value)
        init_result(plan.result, result);
      Results results(signal_, returns_value ? &result : nullptr);
      call(results.target());
      results.accumulate(frame_.hint);
    });
    if (returns_value)
      deliver_result(plan.result, result, list);
  }

  // The same for a direct call of a short signal, on an object that is_quiet_to_ref().
  template <Arity kArity, bool kHoldsArguments, typename Turn>
  [[gnu::always_inline]] void run_directly(const Turn& turn, va_list& list) {
    GSIGNAL_STACK_VALUES(values, kArity, signal_.plan);
    Arguments arguments(signal_.plan, instance_, values);
    take(turn, [&]() GSIGNAL_INLINE {
      host::ref_quietly(object());
      turn.call([&](const Callee& callee) GSIGNAL_INLINE {
        call_short_va<kArity, kHoldsArguments>(callee.function, callee.data, callee.swapped,
                                               arguments, list);
      });
    });
    host::unref(object());
  }

  [[nodiscard]] Frame& frame() const { return frame_; }

 private:
  [[nodiscard]] GObject* object() const { return Instance(instance_, true).object(); }

  // Opens the lock for `action`, and ends the emission.
  template <typename Turn, typename Action>
  [[gnu::always_inline]] void take(const Turn& turn, Action action) {
    record_.while_unlocked(action);
    turn.finish();
    frame_.emitter->end(*record_, frame_);
    record_.unlock();
  }

  const Signal& signal_;
  GTypeInstance* instance_;
  LockedRecord record_;
  Frame& frame_;
};

guint stage_of(const Handler& handler) {
  return handler.traits.is_after() ? G_SIGNAL_RUN_LAST : G_SIGNAL_RUN_FIRST;
}

guint class_stage_of(const Signal& signal) {
  return signal.flags & (G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST);
}

template <Arity kArity>
void run_any_handler(const Resolution& target, GTypeInstance* instance, GQuark detail,
                     Variadic& rest, Record& locked, Handler& handler) {
  SingleEmission emission(target, instance, detail, stage_of(handler), locked);
  const HandlerTurn turn(emission.frame(), handler, target.signal,
                         handler.traits.va_call() == Handler::VaCall::direct,
                         is_observed<kArity>());
  emission.run<kArity>(turn, rest.list);
}

template <Arity kArity, bool kHoldsArguments>
void run_function(const Resolution& target, GTypeInstance* instance, GQuark detail, Variadic& rest,
                  Record& locked, Handler& handler) {
  SingleEmission emission(target, instance, detail, stage_of(handler), locked);
  const PlainTurn turn(emission.frame(), handler, handler.traits.is_swapped());
  emission.run_directly<kArity, kHoldsArguments>(turn, rest.list);
}

template <Arity kArity>
void run_any_class_closure(const Resolution& target, GTypeInstance* instance, GQuark detail,
                           Variadic& rest, Record& locked) {
  const Signal& signal = target.signal;
  const ClassClosure& closure = *signal.registered_closure;
  const bool direct = signal.plan.stands_in_for(host::va_marshal(closure.closure()));
  SingleEmission emission(target, instance, detail, class_stage_of(signal), locked);
  const ClassTurn turn(emission.frame(), closure, closure.callee(instance, direct),
                       is_observed<kArity>());
  emission.run<kArity>(turn, rest.list);
}

template <Arity kArity, bool kHoldsArguments>
void run_slot(const Resolution& target, GTypeInstance* instance, GQuark detail, Variadic& rest,
              Record& locked) {
  const ClassClosure& closure = *target.signal.registered_closure;
  const GCallback function = Slot::function_at(instance->g_class, closure.usual_offset());
  SingleEmission emission(target, instance, detail, class_stage_of(target.signal), locked);
  const ClassTurn turn(emission.frame(), closure,
                       Callee::direct(function, closure.closure()->data, false), false);
  emission.run_directly<kArity, kHoldsArguments>(turn, rest.list);
}

// What is compiled for one arity. The direct calls exist for short signals only, and go by whether
// the signal holds arguments.
struct Routines {
  using ForHandler = decltype(emit_to_handler);

  template <Arity kArity>
  static constexpr Routines of() {
    Routines routines{run_any_handler<kArity>, run_any_class_closure<kArity>};
    if constexpr (kArity != kAnyArity) {
      routines.function = {run_function<kArity, false>, run_function<kArity, kArity != 0>};
      routines.slot = {run_slot<kArity, false>, run_slot<kArity, kArity != 0>};
    }
    return routines;
  }

  ForHandler* any_handler;
  EmitOnRecord* any_class_closure;
  std::array<ForHandler*, 2> function{};
  std::array<EmitOnRecord*, 2> slot{};
};

constexpr std::array kRoutines{Routines::of<0>(), Routines::of<1>(), Routines::of<2>(),
                               Routines::of<3>(), Routines::of<kAnyArity>()};

[[gnu::always_inline]] inline bool may_run_directly(Arity arity, GTypeInstance* instance) {
  return GSIGNAL_USUALLY(arity != kAnyArity) &&
         host::is_quiet_to_ref(Instance(instance, true).object());
}

}  // namespace

[[gnu::noinline]] void emit_to_handler(const Resolution& target, GTypeInstance* instance,
                                       GQuark detail, Variadic& rest, Record& locked,
                                       Handler& handler) {
  const Arity arity = arity_of(target.signal);
  if (GSIGNAL_USUALLY(handler.traits.is_plain_for_va()) && may_run_directly(arity, instance))
    return kRoutines[arity].function[target.signal.plan.holds_arguments](target, instance, detail,
                                                                         rest, locked, handler);
  if (!handler.accepts_va_list())
    return emit_full_on(target, instance, detail, rest, locked);
  kRoutines[arity].any_handler(target, instance, detail, rest, locked, handler);
}

[[gnu::noinline]] void emit_to_class(const Resolution& target, GTypeInstance* instance,
                                     GQuark detail, Variadic& rest, Record& locked) {
  const CallPlan& plan = target.signal.plan;
  const ClassClosure& closure = *target.signal.registered_closure;
  const Arity arity = arity_of(target.signal);
  if (closure.usual_offset() != 0 && plan.stands_in_for(host::va_marshal(closure.closure())) &&
      may_run_directly(arity, instance))
    return kRoutines[arity].slot[plan.holds_arguments](target, instance, detail, rest, locked);
  if (!closure.accepts_va_list())
    return emit_full_on(target, instance, detail, rest, locked);
  kRoutines[arity].any_class_closure(target, instance, detail, rest, locked);
}

}  // namespace gsig
