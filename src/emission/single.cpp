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

  // The same for a direct call of a short signal that holds no arguments, on an object that
  // is_quiet_to_ref().
  template <Arity kArity, typename Turn>
  [[gnu::always_inline]] void run_plainly(const Turn& turn, va_list& list) {
    GSIGNAL_STACK_VALUES(values, kArity, signal_.plan);
    Arguments arguments(signal_.plan, instance_, values);
    take(turn, [&]() GSIGNAL_INLINE {
      host::ref_quietly(object());
      arguments.read_words<kArity>(list);
      turn.call([&](const Callee& callee) GSIGNAL_INLINE {
        arguments.call<kArity>(callee.function, callee.data, callee.swapped, nullptr);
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

template <Arity kArity>
[[gnu::noinline]] void emit_to_any_handler(const Resolution& target, GTypeInstance* instance,
                                           GQuark detail, va_list& list, Record& locked,
                                           Handler& handler) {
  if (!handler.accepts_va_list()) [[unlikely]]
    return kEmitFull[kArity](target, instance, detail, list, locked);
  const Signal& signal = target.signal;
  SingleEmission emission(target, instance, detail, stage_of(handler), locked);
  const HandlerTurn turn(emission.frame(), handler, signal,
                         handler.traits.va_call() == Handler::VaCall::direct, is_observed<kArity>());
  emission.run<kArity>(turn, list);
}

// The usual case of that for a short signal: nothing comes before the call but the reference.
template <Arity kArity>
void emit_to_handler(const Resolution& target, GTypeInstance* instance, GQuark detail,
                     va_list& list, Record& locked, Handler& handler) {
  const auto emit_in_general = [&]() GSIGNAL_INLINE {
    emit_to_any_handler<kArity>(target, instance, detail, list, locked, handler);
  };
  if (!handler.traits.is_plain_for_va()) [[unlikely]]
    return emit_in_general();
  if (target.signal.plan.holds_arguments) [[unlikely]]
    return emit_in_general();
  if (!host::is_quiet_to_ref(Instance(instance, true).object())) [[unlikely]]
    return emit_in_general();
  SingleEmission emission(target, instance, detail, stage_of(handler), locked);
  emission.run_plainly<kArity>(PlainTurn(emission.frame(), handler, handler.traits.is_swapped()), list);
}

template <Arity kArity>
void emit_to_class(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list,
                   Record& locked) {
  const Signal& signal = target.signal;
  const ClassClosure& closure = *signal.registered_closure;
  if (!closure.accepts_va_list()) [[unlikely]]
    return kEmitFull[kArity](target, instance, detail, list, locked);
  const bool direct = signal.plan.stands_in_for(host::va_marshal(closure.closure()));
  const guint stage = signal.flags & (G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST);
  SingleEmission emission(target, instance, detail, stage, locked);
  const ClassTurn turn(emission.frame(), closure, closure.callee(instance, direct),
                       is_observed<kArity>());
  emission.run<kArity>(turn, list);
}

}  // namespace

constinit const ByArity<EmitToHandler> kEmitToHandler{emit_to_handler<0>, emit_to_handler<1>,
                                                      emit_to_handler<2>, emit_to_handler<3>,
                                                      emit_to_any_handler<kAnyArity>};
constinit const ByArity<EmitOnRecord> kEmitToClass{emit_to_class<0>, emit_to_class<1>,
                                                   emit_to_class<2>, emit_to_class<3>,
                                                   emit_to_class<kAnyArity>};

}  // namespace gsig
