#include "emission/emit.hpp"

#include "emission/full.hpp"
#include "emission/single.hpp"
#include "handlers/emitting_thread.hpp"

// An emission passes from function to function by tail calls, with its state in their arguments.
// Each leaves its rare cases to another, so that the usual ones call nothing and save few
// registers.
namespace gsig {
namespace {

[[gnu::noinline]] void deliver_zero(const CallPlan& plan, va_list& list) {
  Arguments::skip(plan, list);
  GValue zero;
  init_result(plan.result, zero);
  deliver_result(plan.result, zero, list);
}

[[gnu::noinline]] void emit_silent(const Resolution& target, va_list& list, Record& locked) {
  LockedRecord::adopt(locked).unlock();
  if (target.signal.plan.returns_value())
    deliver_zero(target.signal.plan, list);
}

// For a simple signal. next_listener() gives each handler that hears the emission, and then null.
template <typename Next>
[[gnu::always_inline]] inline void emit_by_count(const Resolution& target, GTypeInstance* instance,
                                                 GQuark detail, Variadic& rest, Record& locked,
                                                 bool has_class_callee, Next next_listener) {
  Handler* first = next_listener();
  if (first == nullptr && !has_class_callee)
    return emit_silent(target, rest.list, locked);
  if (target.signal.has(G_SIGNAL_NO_RECURSE) ||
      (first != nullptr && (has_class_callee || next_listener() != nullptr)))
    return emit_full_on(target, instance, detail, rest, locked);
  if (first != nullptr)
    return emit_to_handler(target, instance, detail, rest, locked, *first);
  emit_to_class(target, instance, detail, rest, locked);
}

[[gnu::noinline]] void count_indexed_list(const Resolution& target, GTypeInstance* instance,
                                          GQuark detail, Variadic& rest, Record& locked,
                                          bool has_class_callee) {
  const HandlerList& handlers = locked.handlers;
  const Topic topic{target.signal_id, detail};
  Cursor cursor = handlers.start_of(topic, false);
  bool has_after_stage = handlers.may_have_after_handlers();
  emit_by_count(target, instance, detail, rest, locked, has_class_callee, [&]() GSIGNAL_INLINE {
    for (;; cursor = handlers.start_of(topic, true))
      if (Handler* next = handlers.next_listener(cursor);
          next != nullptr || !std::exchange(has_after_stage, false))
        return next;
  });
}

[[gnu::always_inline]] inline void count_and_emit(const Resolution& target, GTypeInstance* instance,
                                                  GQuark detail, Variadic& rest, Record& locked,
                                                  bool has_class_callee) {
  if (GSIGNAL_SELDOM(locked.handlers.is_indexed()))
    return count_indexed_list(target, instance, detail, rest, locked, has_class_callee);
  const Topic topic{target.signal_id, detail};
  locked.handlers.with_candidates(topic, [&](std::span<Handler> candidates) GSIGNAL_INLINE {
    emit_by_count(target, instance, detail, rest, locked, has_class_callee,
                  [&]() GSIGNAL_INLINE { return take_listener(candidates, topic); });
  });
}

// For when the record could not be locked without a call.
[[gnu::noinline]] void lock_and_emit(const Resolution& target, GTypeInstance* instance,
                                     GQuark detail, Variadic& rest, bool has_class_callee) {
  count_and_emit(target, instance, detail, rest, EmittingThread::lock_record_for({instance, true}),
                 has_class_callee);
}

[[gnu::always_inline]] inline void emit_if_locked(const Resolution& target, GTypeInstance* instance,
                                                  GQuark detail, Variadic& rest, Record* locked,
                                                  bool has_class_callee) {
  if (GSIGNAL_USUALLY(locked != nullptr))
    count_and_emit(target, instance, detail, rest, *locked, has_class_callee);
  else
    lock_and_emit(target, instance, detail, rest, has_class_callee);
}

bool has_any_handler(Instance instance, guint signal_id) {
  const LockedRecord record = lock_record(instance);
  return record && record->handlers.has_any(signal_id);
}

void emit_values_unobserved(const Resolution& target, GTypeInstance* instance, GQuark detail,
                            const GValue* values, GValue* result, const void* stack_position) {
  Signal& signal = target.signal;
  if (signal.is_undecided())
    signal.hooks.decide_full_emission();
  if (signal.needs_full_emission() || signal.has_class_callee(instance) ||
      has_any_handler({instance, true}, signal.id))
    emit_full(target, instance, detail, values, result, stack_position);
}

// Not in line, since its description would take stack from every g_signal_emitv().
[[gnu::noinline]] void emit_values_observed(const Resolution& target, GTypeInstance* instance,
                                            GQuark detail, const GValue* values, GValue* result,
                                            const void* stack_position) {
  const EmissionDescription description{
      token_at(stack_position), instance, target.signal_id, detail, values, result};
  if (observer->emission_began(description)) {
    emit_values_unobserved(target, instance, detail, values, result, stack_position);
    observer->emission_ended(description);
  }
}

}  // namespace

[[gnu::noinline]] void emit_with_record(const Resolution& target, GTypeInstance* instance,
                                        GQuark detail, Variadic& rest) {
  emit_if_locked(target, instance, detail, rest, records.try_lock(instance), false);
}

void emit_with_class_work(const Resolution& target, GTypeInstance* instance, GQuark detail,
                          Variadic& rest) {
  // Signal::has_class_callee(), less the case for which that makes a call.
  const ClassClosure* closure = target.signal.registered_closure;
  bool has_class_callee = false;
  if (closure != nullptr) {
    const guint offset = closure->class_offset();
    if (GSIGNAL_SELDOM(offset == 0) && closure->slot())  // Reading it may take a call.
      return emit_any(target, instance, detail, rest);
    has_class_callee = (offset == 0 || Slot::function_at(instance->g_class, offset) != nullptr) &&
                       GSIGNAL_USUALLY(!is_invalid(closure->closure()));
  }
  const bool has_had_handlers = Instance(instance, true).has_had_handlers();
  if (has_class_callee)
    emit_if_locked(
        target, instance, detail, rest,
        has_had_handlers ? records.try_lock(instance) : EmittingThread::try_lock_own_record(),
        true);
  else if (has_had_handlers)
    emit_with_record(target, instance, detail, rest);
  else if (target.signal.plan.returns_value())
    deliver_zero(target.signal.plan, rest.list);
}

[[gnu::noinline]] void emit_any(const Resolution& target, GTypeInstance* instance, GQuark detail,
                                Variadic& rest) {
  Signal& signal = target.signal;
  if (signal.is_undecided()) [[unlikely]]
    signal.hooks.decide_full_emission();
  if (!signal.needs_full_emission())
    return lock_and_emit(target, instance, detail, rest, signal.has_class_callee(instance));
  if (arity_of(signal) == kAnyArity || !target.is_object)
    return emit_full(target, instance, detail, rest, nullptr);
  emit_full_on(target, instance, detail, rest, EmittingThread::lock_record_for({instance, true}));
}

void emit_observed(const Resolution& target, GTypeInstance* instance, GQuark detail,
                   Variadic& rest) {
  va_list unread;
  va_copy(unread, rest.list);
  const EmissionDescription description{.token = token_at(rest.stack_position),
                                        .instance = instance,
                                        .signal_id = target.signal_id,
                                        .detail = detail,
                                        .arguments = &unread};
  if (observer->emission_began(description)) {
    emit_any(target, instance, detail, rest);
    observer->emission_ended(description);
  } else if (target.signal.plan.returns_value()) {
    deliver_zero(target.signal.plan, rest.list);
  }
  va_end(unread);
}

void emit_values(const Resolution& target, GTypeInstance* instance, GQuark detail,
                 const GValue* values, GValue* result, const void* stack_position) {
  if (observer == nullptr) [[likely]]
    return emit_values_unobserved(target, instance, detail, values, result, stack_position);
  emit_values_observed(target, instance, detail, values, result, stack_position);
}

}  // namespace gsig
