#include "emission/emit.hpp"

#include "emission/single.hpp"
#include "emission/stages.hpp"

namespace gsig {
namespace {

// The unblocked handlers that an emission would reach, counted no further than two.
struct Listeners {
  unsigned count = 0;
  Handler* any = nullptr;
};

[[gnu::always_inline]] inline Listeners find_listeners(HandlerList& handlers, guint signal_id,
                                                       GQuark detail) {
  Listeners found;
  const auto count_chain = [&](Chain chain) GSIGNAL_INLINE {
    for (Position position = handlers.first_of(chain); position != kNowhere && found.count < 2;
         position = handlers[position].next)
      if (handlers[position].blocks == 0) [[likely]]
        found = {found.count + 1, &handlers[position]};
  };
  const auto count_stage = [&](bool after) GSIGNAL_INLINE {
    if (!handlers.may_have(signal_id, after))
      return;
    count_chain({signal_id, 0, after});
    if (detail != 0)
      count_chain({signal_id, detail, after});
  };
  count_stage(false);
  count_stage(true);
  return found;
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
  SingleEmission emission(signal, instance, detail, list, LockedRecord::adopt(locked));
  const HandlerTurn turn(emission.frame(), handler, signal,
                         handler.va_call == Handler::VaCall::direct);
  emission.run<Shape::any>(stage_of(handler), turn, GSIGNAL_STACK_VALUES(signal.plan));
}

[[gnu::noinline]] void emit_to_class(const Signal& signal, GTypeInstance* instance, GQuark detail,
                                     va_list& list, Record& locked, GCallback slot_function) {
  const ClassClosure& closure = *signal.registered_closure;
  const bool direct = signal.plan.stands_in_for(host::va_marshal(closure.closure()));
  SingleEmission emission(signal, instance, detail, list, LockedRecord::adopt(locked));
  const ClassTurn turn(emission.frame(), closure, closure.callee(slot_function, direct));
  emission.run<Shape::any>(signal.flags & (G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST), turn,
                           GSIGNAL_STACK_VALUES(signal.plan));
}

[[gnu::cold, gnu::noinline]] void emit_after_verdict(const Resolution& target,
                                                     GTypeInstance* instance, GQuark detail,
                                                     va_list& list) {
  target.signal.hooks.reach_verdict();
  if (target.signal.is_simple())
    emit_by_kind(target, instance, detail, list);
  else
    emit_full(target, instance, detail, list, nullptr);
}

bool has_any_handler(Instance instance, guint signal_id) {
  const LockedRecord record = lock_record(instance);
  return record && record->handlers.has_any(signal_id);
}

void emit_values_unobserved(const Resolution& target, GTypeInstance* instance, GQuark detail,
                            const GValue* values, GValue* result) {
  const Signal& signal = target.signal;
  if (signal.awaits_verdict())
    target.signal.hooks.reach_verdict();
  if (signal.is_simple() && !signal.registered_function(instance) &&
      !has_any_handler({instance, true}, signal.id))
    return;

  Arguments arguments(signal.plan, instance, const_cast<GValue*>(values));
  const bool needs_scratch = result == nullptr && signal.accumulator != nullptr;
  GValue scratch;
  if (needs_scratch) {
    init_result(signal.plan.result, scratch);
    result = &scratch;
  }
  arguments.adopt(result);
  run_stages(target, detail, arguments, result);
  if (needs_scratch)
    release_result(signal.plan.result, scratch);
}

}  // namespace

void emit_by_kind(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list) {
  const Signal& signal = target.signal;
  if (!signal.is_simple())
    return signal.awaits_verdict() ? emit_after_verdict(target, instance, detail, list)
                                   : emit_full(target, instance, detail, list, nullptr);

  const std::optional<GCallback> class_function = signal.registered_function(instance);
  const bool may_be_single = !signal.has(G_SIGNAL_NO_RECURSE);
  if (class_function && !(may_be_single && accepts_va_list(signal.registered_closure->closure())))
    return emit_full(target, instance, detail, list, nullptr);

  LockedRecord record = Emitter::lock_record_for({instance, true});
  const auto [count, handler] = find_listeners(record->handlers, signal.id, detail);

  if (count == 1 && !class_function && may_be_single) [[likely]] {
    if (handler->is_plain_for_va() && signal.plan.shape == Shape::plain && observer == nullptr)
        [[likely]] {
      SingleEmission emission(signal, instance, detail, list, std::move(record));
      return emission.run<Shape::plain>(stage_of(*handler), PlainTurn(emission.frame(), *handler),
                                        nullptr);
    }
    if (handler->accepts_va_list())
      return emit_to_handler(signal, instance, detail, list, record.leave_locked(), *handler);
  }
  if (count == 0 && class_function)
    return emit_to_class(signal, instance, detail, list, record.leave_locked(), *class_function);

  Record* const likely_record = &*record;
  record.unlock();
  if (count > 0)
    emit_full(target, instance, detail, list, likely_record);
  else if (signal.plan.returns_value())
    deliver_zero(signal.plan, list);
}

void emit_observed(const Resolution& target, GTypeInstance* instance, GQuark detail,
                   va_list& list) {
  if (observer->emission_began(instance, target.signal_id, detail)) {
    emit_by_kind(target, instance, detail, list);
    observer->emission_ended();
  } else if (target.signal.plan.returns_value()) {
    deliver_zero(target.signal.plan, list);
  }
}

void emit_values(const Resolution& target, GTypeInstance* instance, GQuark detail,
                 const GValue* values, GValue* result) {
  if (observer != nullptr && !observer->emission_began(instance, target.signal_id, detail))
    return;
  emit_values_unobserved(target, instance, detail, values, result);
  if (observer != nullptr)
    observer->emission_ended();
}

}  // namespace gsig
