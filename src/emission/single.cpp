#include "emission/single.hpp"

#include "emission/holding.hpp"
#include "emission/invocation.hpp"
#include "emission/results.hpp"
#include "handlers/emitting_thread.hpp"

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
        emission_(EmittingThread::current().begin(locked, instance, {target.signal_id, detail})) {
    emission_.hint.run_type = first_run_type(stage);
  }

  // The arguments have yet to be read from the list.
  template <Arity kArity, typename Turn>
  [[gnu::always_inline]] void run(const Turn& turn, Variadic& rest) {
    if (is_observed<kArity>())
      emission_.stack_position = rest.stack_position;
    va_list& list = rest.list;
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
      results.accumulate(emission_.hint);
    });
    if (returns_value)
      deliver_result(plan.result, result, list);
  }

  // The same for a direct call of a short signal, on an object that takes_references().
  // `kWithWords` promises that the signal holds no arguments.
  template <Arity kArity, bool kWithWords, typename Turn>
  [[gnu::always_inline]] void run_directly(const Turn& turn, va_list& list) {
    GSIGNAL_STACK_VALUES(values, kArity, signal_.plan);
    Arguments arguments(signal_.plan, instance_, values);
    take(turn, [&]() GSIGNAL_INLINE {
      host::ref(object());
      turn.call([&](const Callee& callee) GSIGNAL_INLINE {
        call_va<kArity, kWithWords>(callee.function, callee.data, callee.swapped, arguments, list,
                                    nullptr);
      });
    });
    host::unref(object());
  }

  [[nodiscard]] Emission& emission() const { return emission_; }

 private:
  [[nodiscard]] GObject* object() const { return Instance(instance_, true).object(); }

  // Opens the lock for `action`, and ends the emission.
  template <typename Turn, typename Action>
  [[gnu::always_inline]] void take(const Turn& turn, Action action) {
    record_.while_unlocked(action);
    turn.finish();
    emission_.thread->end(*record_, emission_);
    record_.unlock();
  }

  const Signal& signal_;
  GTypeInstance* instance_;
  LockedRecord record_;
  Emission& emission_;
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
  SingleEmission single(target, instance, detail, stage_of(handler), locked);
  const HandlerInvocation turn(single.emission(), handler, target.signal,
                               handler.traits.is_direct_for_va(), is_observed<kArity>());
  single.run<kArity>(turn, rest);
}

// `kSimplest` promises that the handler is_simplest().
template <Arity kArity, bool kSimplest>
void run_function(const Resolution& target, GTypeInstance* instance, GQuark detail, Variadic& rest,
                  Record& locked, Handler& handler) {
  SingleEmission single(target, instance, detail,
                        kSimplest ? guint{G_SIGNAL_RUN_FIRST} : stage_of(handler), locked);
  const FunctionInvocation turn(single.emission(), handler,
                                !kSimplest && handler.traits.is_swapped());
  single.run_directly<kArity, kSimplest>(turn, rest.list);
}

// For a direct call of a handler of g_signal_connect_object().
template <Arity kArity>
void run_object_handler(const Resolution& target, GTypeInstance* instance, GQuark detail,
                        Variadic& rest, Record& locked, Handler& handler) {
  SingleEmission single(target, instance, detail, stage_of(handler), locked);
  const HandlerInvocation turn(single.emission(), handler);
  single.run_directly<kArity, false>(turn, rest.list);
}

template <Arity kArity>
void run_any_class_closure(const Resolution& target, GTypeInstance* instance, GQuark detail,
                           Variadic& rest, Record& locked) {
  const Signal& signal = target.signal;
  const ClassClosure& closure = *signal.registered_closure;
  const bool direct = signal.plan.stands_in_for(host::va_marshal(closure.closure()));
  SingleEmission single(target, instance, detail, class_stage_of(signal), locked);
  const ClassInvocation turn(single.emission(), closure, closure.callee(instance, direct),
                             is_observed<kArity>());
  single.run<kArity>(turn, rest);
}

template <Arity kArity, bool kWithWords>
void run_slot(const Resolution& target, GTypeInstance* instance, GQuark detail, Variadic& rest,
              Record& locked) {
  const ClassClosure& closure = *target.signal.registered_closure;
  const GCallback function = Slot::function_at(instance->g_class, closure.class_offset());
  SingleEmission single(target, instance, detail, class_stage_of(target.signal), locked);
  const ClassInvocation turn(single.emission(), closure,
                             Callee::direct(function, closure.closure()->data, false), false);
  single.run_directly<kArity, kWithWords>(turn, rest.list);
}

// Each routine by arity. Direct calls exist for short signals only.
using ForHandler = decltype(emit_to_handler);
constexpr std::array<ForHandler*, kAnyArity> kRunSimplest{
    run_function<0, true>, run_function<1, true>, run_function<2, true>, run_function<3, true>};
constexpr std::array<ForHandler*, kAnyArity> kRunFunction{
    run_function<0, false>, run_function<1, false>, run_function<2, false>, run_function<3, false>};
constexpr std::array<ForHandler*, kAnyArity> kRunObjectHandler{
    run_object_handler<0>, run_object_handler<1>, run_object_handler<2>, run_object_handler<3>};
constexpr std::array<ForHandler*, kAnyArity + 1> kRunAnyHandler{
    run_any_handler<0>, run_any_handler<1>, run_any_handler<2>, run_any_handler<3>,
    run_any_handler<kAnyArity>};
constexpr std::array<EmitOnRecord*, kAnyArity> kRunSlotWithWords{
    run_slot<0, true>, run_slot<1, true>, run_slot<2, true>, run_slot<3, true>};
constexpr std::array<EmitOnRecord*, kAnyArity> kRunSlot{run_slot<0, true>, run_slot<1, false>,
                                                        run_slot<2, false>, run_slot<3, false>};
constexpr std::array<EmitOnRecord*, kAnyArity + 1> kRunAnyClassClosure{
    run_any_class_closure<0>, run_any_class_closure<1>, run_any_class_closure<2>,
    run_any_class_closure<3>, run_any_class_closure<kAnyArity>};

[[gnu::always_inline]] inline bool takes_references(GTypeInstance* instance) {
  return GSIGNAL_USUALLY(!host::is_finalizing(Instance(instance, true).object()));
}

[[gnu::noinline]] void emit_to_other_handler(const Resolution& target, GTypeInstance* instance,
                                             GQuark detail, Variadic& rest, Record& locked,
                                             Handler& handler) {
  const Arity arity = arity_of(target.signal);
  if (handler.traits.is_direct_for_va() && arity != kAnyArity && takes_references(instance)) {
    if (handler.form() == Handler::Form::function)
      return kRunFunction[arity](target, instance, detail, rest, locked, handler);
    if (handler.form() == Handler::Form::object)
      return kRunObjectHandler[arity](target, instance, detail, rest, locked, handler);
  }
  if (!handler.accepts_va_list())
    return emit_full_on(target, instance, detail, rest, locked);
  kRunAnyHandler[arity](target, instance, detail, rest, locked, handler);
}

}  // namespace

[[gnu::noinline]] void emit_to_handler(const Resolution& target, GTypeInstance* instance,
                                       GQuark detail, Variadic& rest, Record& locked,
                                       Handler& handler) {
  if (GSIGNAL_USUALLY(handler.traits.is_simplest()) && GSIGNAL_USUALLY(observer == nullptr) &&
      takes_references(instance))
    return kRunSimplest[target.signal.plan.arity](target, instance, detail, rest, locked, handler);
  emit_to_other_handler(target, instance, detail, rest, locked, handler);
}

[[gnu::noinline]] void emit_to_class(const Resolution& target, GTypeInstance* instance,
                                     GQuark detail, Variadic& rest, Record& locked) {
  const CallPlan& plan = target.signal.plan;
  const ClassClosure& closure = *target.signal.registered_closure;
  const Arity arity = arity_of(target.signal);
  if (closure.class_offset() != 0 && plan.stands_in_for(host::va_marshal(closure.closure())) &&
      arity != kAnyArity && takes_references(instance))
    return (plan.holds_arguments ? kRunSlot : kRunSlotWithWords)[arity](target, instance, detail,
                                                                        rest, locked);
  if (!closure.accepts_va_list())
    return emit_full_on(target, instance, detail, rest, locked);
  kRunAnyClassClosure[arity](target, instance, detail, rest, locked);
}

}  // namespace gsig
