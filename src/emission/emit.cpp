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

[[gnu::noinline]] void emit_to_handler(const Signal& signal, GTypeInstance* instance, GQuark detail,
                                       va_list& list, Record& locked, Handler& handler) {
  SingleEmission emission(signal, instance, detail, stage_of(handler), LockedRecord::adopt(locked));
  const HandlerTurn turn(emission.frame(), handler, signal,
                         handler.va_call == Handler::VaCall::direct);
  emission.run(turn, list, GSIGNAL_STACK_VALUES(signal.plan));
}

[[gnu::noinline]] void emit_to_class(const Signal& signal, GTypeInstance* instance, GQuark detail,
                                     va_list& list, Record& locked) {
  const ClassClosure& closure = *signal.registered_closure;
  const bool direct = signal.plan.stands_in_for(host::va_marshal(closure.closure()));
  const guint stage = signal.flags & (G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST);
  SingleEmission emission(signal, instance, detail, stage, LockedRecord::adopt(locked));
  const ClassTurn turn(emission.frame(), closure, closure.callee(instance, direct));
  emission.run(turn, list, GSIGNAL_STACK_VALUES(signal.plan));
}

template <Arity kArity>
void emit_by_kind(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list);

template <Arity kArity>
[[gnu::noinline]] void emit_unless_simple(const Resolution& target, GTypeInstance* instance,
                                          GQuark detail, va_list& list) {
  if (target.signal.awaits_verdict()) [[unlikely]] {
    target.signal.hooks.reach_verdict();
    if (target.signal.is_simple())
      return emit_by_kind<kArity>(target, instance, detail, list);
  }
  emit_full<kArity>(target, instance, detail, list, nullptr);
}

template <Arity kArity>
[[gnu::noinline]] void emit_by_kind(const Resolution& target, GTypeInstance* instance,
                                    GQuark detail, va_list& list) {
  const Signal& signal = target.signal;
  if (!signal.is_simple())
    return emit_unless_simple<kArity>(target, instance, detail, list);

  const Instance object(instance, true);
  LockedRecord record = Emitter::lock_record_for(object);
  HandlerList& handlers = record->handlers;
  const Cursors cursors = handlers.start_of({target.signal_id, detail, false});
  Callees callees{target.may_have_class_work(instance) && signal.has_class_callee(instance)};
  callees.add(handlers, cursors);
  if (callees.count < 2 && handlers.may_have_after_handlers()) [[unlikely]]
    callees = with_after_handlers(callees, handlers, target.signal_id, detail);

  if (callees.count == 0) {
    record.unlock();
    if (kArity == kAnyArity && signal.plan.returns_value())
      deliver_zero(signal.plan, list);
    return;
  }

  if (callees.count == 1 && !signal.has(G_SIGNAL_NO_RECURSE)) {
    if (Handler* handler = callees.handler; handler == nullptr) {
      if (accepts_va_list(signal.registered_closure->closure()))
        return emit_to_class(signal, instance, detail, list, record.leave_locked());
    } else if (kArity != kAnyArity && handler->is_plain_for_va() && !signal.plan.holds_arguments) {
      SingleEmission emission(signal, instance, detail, stage_of(*handler), std::move(record));
      return emission.run_short<kArity>(PlainTurn(emission.frame(), *handler, handler->swapped),
                                        list);
    } else if (handler->accepts_va_list()) {
      return emit_to_handler(signal, instance, detail, list, record.leave_locked(), *handler);
    }
  }

  if (starts_quietly<kArity>(signal, object.object()))
    return emit_full_quietly<kArity>(target, object, detail, list, std::move(record), cursors);
  Record* const likely_record = &*record;
  record.unlock();
  emit_full<kArity>(target, instance, detail, list, likely_record);
}

bool has_any_handler(Instance instance, guint signal_id) {
  const LockedRecord record = lock_record(instance);
  return record && record->handlers.has_any(signal_id);
}

[[gnu::noinline]] bool is_silent_for_values(Signal& signal, GTypeInstance* instance) {
  if (signal.awaits_verdict())
    signal.hooks.reach_verdict();
  return signal.is_simple() && !signal.has_class_callee(instance) &&
         !has_any_handler({instance, true}, signal.id);
}

[[gnu::noinline]] void emit_values_unobserved(const Resolution& target, GTypeInstance* instance,
                                              GQuark detail, const GValue* values, GValue* result) {
  Signal& signal = target.signal;
  if (is_silent_for_values(signal, instance))
    return;

  Arguments arguments(signal.plan, instance, const_cast<GValue*>(values));
  const bool needs_scratch = result == nullptr && signal.accumulator != nullptr;
  GValue scratch;
  if (needs_scratch) {
    init_result(signal.plan.result, scratch);
    result = &scratch;
  }
  arguments.adopt(result);
  run_full<kAnyArity>(target, detail, arguments, result, nullptr);
  if (needs_scratch)
    release_result(signal.plan.result, scratch);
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
