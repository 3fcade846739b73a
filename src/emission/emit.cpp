#include "emission/emit.hpp"

#include "emission/full.hpp"
#include "emission/single.hpp"

namespace gsig {
namespace {

// The callees of an emission of a simple signal, counted no further than two.
struct Callees {
  [[gnu::always_inline]] void add(HandlerList& handlers, Cursors cursors) {
    add(handlers, cursors[0]);
    add(handlers, cursors[1]);
  }
  [[gnu::always_inline]] void add(HandlerList& handlers, Position position) {
    for (; position != kNowhere && count < 2; position = handlers[position].next)
      if (handlers[position].blocks == 0) [[likely]] {
        ++count;
        handler = &handlers[position];
      }
  }

  unsigned count;
  Handler* handler = nullptr;  // The last that was counted.
};

[[gnu::noinline]] Callees with_after_handlers(Callees callees, HandlerList& handlers,
                                              guint signal_id, GQuark detail) {
  callees.add(handlers, handlers.start_of({signal_id, detail, true}));
  return callees;
}

[[gnu::noinline]] void deliver_zero(const CallPlan& plan, va_list& list) {
  Arguments::skip(plan, list);
  GValue zero;
  init_result(plan.result, zero);
  deliver_result(plan.result, zero, list);
}

guint stage_of(const Handler& handler) {
  return handler.after() ? G_SIGNAL_RUN_LAST : G_SIGNAL_RUN_FIRST;
}

template <Arity kArity>
[[gnu::noinline]] void emit_to_handler(const Signal& signal, GTypeInstance* instance, GQuark detail,
                                       va_list& list, Record& locked, Handler& handler) {
  SingleEmission emission(signal, instance, detail, stage_of(handler), LockedRecord::adopt(locked));
  const HandlerTurn turn(emission.frame(), handler, signal,
                         handler.va_call == Handler::VaCall::direct, is_observed<kArity>());
  GSIGNAL_STACK_VALUES(values, kArity, signal.plan);
  Arguments arguments(signal.plan, instance, values);
  emission.run<kArity>(turn, arguments, list);
}

template <Arity kArity>
[[gnu::noinline]] void emit_to_class(const Signal& signal, GTypeInstance* instance, GQuark detail,
                                     va_list& list, Record& locked) {
  const ClassClosure& closure = *signal.registered_closure;
  const bool direct = signal.plan.stands_in_for(host::va_marshal(closure.closure()));
  const guint stage = signal.flags & (G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST);
  SingleEmission emission(signal, instance, detail, stage, LockedRecord::adopt(locked));
  const ClassTurn turn(emission.frame(), closure, closure.callee(instance, direct),
                       is_observed<kArity>());
  GSIGNAL_STACK_VALUES(values, kArity, signal.plan);
  Arguments arguments(signal.plan, instance, values);
  emission.run<kArity>(turn, arguments, list);
}

// For a signal that is not simple, or not known to be.
[[gnu::noinline]] void emit_unless_simple(const Resolution& target, GTypeInstance* instance,
                                          GQuark detail, va_list& list) {
  if (target.signal.awaits_verdict()) [[unlikely]] {
    target.signal.hooks.reach_verdict();
    if (target.signal.is_simple())
      return kEmitByArity[kAnyArity](target, instance, detail, list);
  }
  emit_full(target, instance, detail, list, nullptr);
}

// False, with nothing done, if the emission has to be full.
template <Arity kArity>
[[gnu::always_inline]] inline bool emit_silent_or_single(const Resolution& target,
                                                         GTypeInstance* instance, GQuark detail,
                                                         va_list& list, LockedRecord& record,
                                                         Cursors cursors) {
  const Signal& signal = target.signal;
  HandlerList& handlers = record->handlers;
  Callees callees{target.may_have_class_work(instance) && signal.has_class_callee(instance)};
  callees.add(handlers, cursors);
  if (callees.count < 2 && handlers.may_have_after_handlers()) [[unlikely]]
    callees = with_after_handlers(callees, handlers, target.signal_id, detail);

  if (callees.count == 0) {
    record.unlock();
    if (kArity == kAnyArity && signal.plan.returns_value())
      deliver_zero(signal.plan, list);
    return true;
  }
  if (callees.count > 1 || signal.has(G_SIGNAL_NO_RECURSE))
    return false;

  if (Handler* handler = callees.handler; handler == nullptr) {
    if (!signal.registered_closure->accepts_va_list())
      return false;
    emit_to_class<kArity>(signal, instance, detail, list, record.leave_locked());
  } else if (kArity != kAnyArity && handler->is_plain_for_va() && !signal.plan.holds_arguments) {
    GSIGNAL_STACK_VALUES(values, kArity, signal.plan);
    Arguments arguments(signal.plan, instance, values);
    SingleEmission emission(signal, instance, detail, stage_of(*handler), std::move(record));
    emission.run<kArity>(PlainTurn(emission.frame(), *handler, handler->swapped), arguments, list);
  } else {
    if (!handler->accepts_va_list())
      return false;
    emit_to_handler<kArity>(signal, instance, detail, list, record.leave_locked(), *handler);
  }
  return true;
}

template <Arity kArity>
void emit_by_kind(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list) {
  const bool is_simple = target.signal.is_simple();
  if (!is_simple && (kArity == kAnyArity || !target.is_object || target.signal.awaits_verdict()))
    return emit_unless_simple(target, instance, detail, list);

  const Instance object(instance, true);
  LockedRecord record = Emitter::lock_record_for(object);
  const Cursors cursors = record->handlers.start_of({target.signal_id, detail, false});
  if (is_simple && emit_silent_or_single<kArity>(target, instance, detail, list, record, cursors))
    return;
  if constexpr (kArity != kAnyArity)
    if (emit_full_quietly<kArity>(target, object, detail, list, record, cursors)) [[likely]]
      return;
  Record* const likely_record = &*record;
  record.unlock();
  emit_full(target, instance, detail, list, likely_record);
}

bool has_any_handler(Instance instance, guint signal_id) {
  const LockedRecord record = lock_record(instance);
  return record && record->handlers.has_any(signal_id);
}

void emit_values_unobserved(const Resolution& target, GTypeInstance* instance, GQuark detail,
                            const GValue* values, GValue* result) {
  Signal& signal = target.signal;
  if (signal.awaits_verdict())
    signal.hooks.reach_verdict();
  if (!signal.is_simple() || signal.has_class_callee(instance) ||
      has_any_handler({instance, true}, signal.id))
    emit_full(target, instance, detail, values, result);
}

}  // namespace

constinit const std::array<EmitFunction*, kAnyArity + 1> kEmitByArity{
    emit_by_kind<0>, emit_by_kind<1>, emit_by_kind<2>, emit_by_kind<3>, emit_by_kind<kAnyArity>};

void emit_observed(const Resolution& target, GTypeInstance* instance, GQuark detail,
                   va_list& list) {
  if (observer->emission_began(instance, target.signal_id, detail)) {
    emit_by_kind<kAnyArity>(target, instance, detail, list);
    observer->emission_ended();
  } else if (target.signal.plan.returns_value()) {
    deliver_zero(target.signal.plan, list);
  }
}

void emit_values(const Resolution& target, GTypeInstance* instance, GQuark detail,
                 const GValue* values, GValue* result) {
  if (observer == nullptr) [[likely]]
    return emit_values_unobserved(target, instance, detail, values, result);
  if (observer->emission_began(instance, target.signal_id, detail)) {
    emit_values_unobserved(target, instance, detail, values, result);
    observer->emission_ended();
  }
}

}  // namespace gsig
