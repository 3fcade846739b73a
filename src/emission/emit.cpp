#include "emission/emit.hpp"

#include "emission/holding.hpp"
#include "emission/results.hpp"
#include "emission/stages.hpp"
#include "emission/turn.hpp"
#include "handlers/emitter.hpp"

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
  const auto count_chain = [&](Chain chain) __attribute__((always_inline)) {
    for (Position position = handlers.first_of(chain); position != kNowhere && found.count < 2;
         position = handlers[position].next)
      if (handlers[position].blocks == 0)
        found = {found.count + 1, &handlers[position]};
  };
  count_chain({signal_id, 0, false});
  count_chain({signal_id, 0, true});
  if (detail != 0) {
    count_chain({signal_id, detail, false});
    count_chain({signal_id, detail, true});
  }
  return found;
}

[[gnu::noinline]] void deliver_zero(const CallPlan& plan, va_list& list) {
  Arguments::skip(plan, list);
  GValue zero;
  init_result(plan.result, zero);
  deliver_result(plan.result, zero, list);
}

// Calls `handler`, or the class closure if that is null. Unlocks the record.
[[gnu::always_inline]] inline void emit_single(const Resolution& target, Instance instance,
                                               GQuark detail, va_list& list, LockedRecord& record,
                                               Handler* handler, GValue* values) {
  const Signal& signal = target.signal;
  const CallPlan& plan = signal.plan;
  Emitter& emitter = Emitter::current();
  Frame& frame = emitter.begin(*record, instance.get(), signal.id, detail);
  Arguments arguments(plan, instance.get(), values);
  ObjectHold hold;
  GValue result;

  const auto run = [&](auto call) __attribute__((always_inline)) {
    record.while_unlocked([&]() __attribute__((always_inline)) {
      hold.take(instance.object());
      if (plan.returns_value())
        init_result(plan.result, result);
      Results results(signal, plan.returns_value() ? &result : nullptr);
      call([&](const Callee& callee) __attribute__((always_inline)) {
        invoke_va(callee, arguments, list, results.target());
      });
      results.accumulate(frame.hint);
    });
  };

  if (handler != nullptr) {
    frame.hint.run_type = first_run_type(handler->after ? G_SIGNAL_RUN_LAST : G_SIGNAL_RUN_FIRST);
    const HandlerTurn turn(frame, *handler, signal, handler->va_call == Handler::VaCall::direct);
    run([&](auto invoke) __attribute__((always_inline)) { turn.call(invoke); });
    HandlerTurn::finish(frame);
  } else {
    frame.hint.run_type = first_run_type(signal.flags & (G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST));
    const ClassClosure& closure = *signal.registered_closure;
    const std::optional<Callee> callee =
        closure.callee(instance.get(), plan.stands_in_for(host::va_marshal(closure.closure())));
    run([&](auto invoke) __attribute__((always_inline)) {
      if (callee) [[likely]]
        call_class_closure(frame, closure, arguments, [&] { invoke(*callee); });
      else
        Arguments::skip(plan, list);
    });
  }

  emitter.end(*record, frame);
  record.unlock();
  if (plan.returns_value())
    deliver_result(plan.result, result, list);
}

// Returns false, having done nothing, if the emission has to be a full one.
[[gnu::always_inline]] inline bool emit_silent_or_single(const Resolution& target,
                                                         Instance instance, GQuark detail,
                                                         va_list& list, GValue* values) {
  const Signal& signal = target.signal;
  const bool may_be_single = !signal.has(G_SIGNAL_NO_RECURSE);
  const ClassClosure* class_closure = signal.registered_closure;
  const bool class_listens =
      class_closure != nullptr && class_closure->does_something(instance.get());
  if (class_listens && !(may_be_single && accepts_va_list(class_closure->closure())))
    return false;

  LockedRecord record = Emitter::current().lock_record_for(instance);
  const Listeners listeners = find_listeners(record->handlers, signal.id, detail);
  const unsigned callees = listeners.count + (class_listens ? 1 : 0);
  if (callees == 0) {
    record.unlock();
    if (signal.plan.returns_value())
      deliver_zero(signal.plan, list);
    return true;
  }
  if (callees > 1 || !may_be_single || (!class_listens && !listeners.any->accepts_va_list()))
    return false;
  emit_single(target, instance, detail, list, record, listeners.any, values);
  return true;
}

[[gnu::noinline]] void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail,
                                 va_list& list, GValue* values) {
  with_collected(
      target.signal.plan, {instance, target.is_object}, list, values,
      [&](Arguments& arguments, GValue* result) { run_stages(target, detail, arguments, result); });
}

bool has_any_handler(Instance instance, guint signal_id) {
  const LockedRecord record = lock_record(instance);
  return record && record->handlers.has_any(signal_id);
}

void emit_values_unobserved(const Resolution& target, GTypeInstance* instance, GQuark detail,
                            const GValue* values, GValue* result) {
  const Signal& signal = target.signal;
  if (signal.is_simple() && !class_does_something(target, instance) &&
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
  GValue* values = GSIGNAL_STACK_VALUES(target.signal.plan);
  if (!target.signal.is_simple() ||
      !emit_silent_or_single(target, {instance, true}, detail, list, values))
    emit_full(target, instance, detail, list, values);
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
  Observer* const watcher = observer;
  if (watcher != nullptr && !watcher->emission_began(instance, target.signal_id, detail))
    return;
  emit_values_unobserved(target, instance, detail, values, result);
  if (watcher != nullptr) [[unlikely]]
    watcher->emission_ended();
}

}  // namespace gsig
