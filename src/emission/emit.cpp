#include "emission/emit.hpp"

#include "emission/full.hpp"
#include "emission/single.hpp"

// An emission passes from function to function by tail calls, with its state in their arguments. Each
// leaves its rare cases to another, so that the usual ones call nothing and save no register.
namespace gsig {
namespace {

[[gnu::noinline]] void deliver_zero(const CallPlan& plan, va_list& list) {
  Arguments::skip(plan, list);
  GValue zero;
  init_result(plan.result, zero);
  deliver_result(plan.result, zero, list);
}

// An observed emission is compiled as kAnyArity, so that the others never ask.
Arity arity_of(const Signal& signal) { return observer == nullptr ? signal.plan.arity : kAnyArity; }

[[gnu::noinline]] void emit_silent(const Resolution& target, va_list& list, Record& locked) {
  LockedRecord::adopt(locked).unlock();
  if (target.signal.plan.returns_value())
    deliver_zero(target.signal.plan, list);
}

// For a simple signal. next_listener() gives each handler that hears the emission, and then null.
template <typename Next>
[[gnu::always_inline]] inline void emit_by_count(const Resolution& target, GTypeInstance* instance,
                                                 GQuark detail, va_list& list, Record& locked,
                                                 bool has_class_callee, Arity arity,
                                                 Next next_listener) {
  Handler* first = next_listener();
  if (first == nullptr && !has_class_callee)
    return emit_silent(target, list, locked);
  if (target.signal.has(G_SIGNAL_NO_RECURSE) ||
      (first != nullptr && (has_class_callee || next_listener() != nullptr)))
    return kEmitFull[arity](target, instance, detail, list, locked);
  if (first != nullptr)
    return kEmitToHandler[arity](target, instance, detail, list, locked, *first);
  kEmitToClass[arity](target, instance, detail, list, locked);
}

// `locked` is null if the record has yet to be locked.
[[gnu::noinline]] void count_and_emit(const Resolution& target, GTypeInstance* instance,
                                      GQuark detail, va_list& list, Record* locked,
                                      bool has_class_callee) {
  if (locked == nullptr)
    locked = &Emitter::lock_record_for({instance, true}).leave_locked();
  const Topic topic{target.signal_id, detail};
  Stretch stretch = locked->handlers.stretch_from(0, topic);
  const auto next_listener = [&]() GSIGNAL_INLINE {
    for (;; stretch = locked->handlers.stretch_from(stretch.rest, topic))
      if (Handler* found = stretch.take_listener(topic); found || stretch.rest == kNowhere)
        return found;
  };
  emit_by_count(target, instance, detail, list, *locked, has_class_callee, arity_of(target.signal),
                next_listener);
}

// The same if nobody observes, the lock is biased to this thread and the list is short.
template <bool kHasClassCallee>
[[gnu::always_inline]] inline void count_and_emit_quickly(const Resolution& target,
                                                          GTypeInstance* instance, GQuark detail,
                                                          va_list& list, Record* locked) {
  if (locked == nullptr || locked->handlers.is_long()) [[unlikely]]
    return count_and_emit(target, instance, detail, list, locked, kHasClassCallee);
  const Topic topic{target.signal_id, detail};
  locked->handlers.with_only_stretch(topic, [&](Stretch stretch) GSIGNAL_INLINE {
    emit_by_count(target, instance, detail, list, *locked, kHasClassCallee,
                  target.signal.plan.arity,
                  [&]() GSIGNAL_INLINE { return stretch.take_listener(topic); });
  });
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

[[gnu::noinline]] void emit_on_marked(const Resolution& target, GTypeInstance* instance,
                                      GQuark detail, va_list& list) {
  count_and_emit_quickly<false>(target, instance, detail, list, records.try_lock(instance));
}

void emit_with_class_work(const Resolution& target, GTypeInstance* instance, GQuark detail,
                          va_list& list) {
  const bool is_marked = Instance(instance, true).is_marked();
  if (target.signal.has_class_callee(instance))
    count_and_emit_quickly<true>(
        target, instance, detail, list,
        is_marked ? records.try_lock(instance) : Emitter::try_lock_own_record());
  else if (is_marked)
    emit_on_marked(target, instance, detail, list);
  else if (target.signal.plan.returns_value())
    deliver_zero(target.signal.plan, list);
}

[[gnu::noinline]] void emit_any(const Resolution& target, GTypeInstance* instance, GQuark detail,
                                va_list& list) {
  Signal& signal = target.signal;
  if (signal.awaits_verdict()) [[unlikely]]
    signal.hooks.reach_verdict();
  if (signal.is_simple())
    return count_and_emit(target, instance, detail, list, nullptr,
                          signal.has_class_callee(instance));
  const Arity arity = arity_of(signal);
  if (arity == kAnyArity || !target.is_object)
    return emit_full(target, instance, detail, list, nullptr);
  kEmitFull[arity](target, instance, detail, list,
                   Emitter::lock_record_for({instance, true}).leave_locked());
}

void emit_observed(const Resolution& target, GTypeInstance* instance, GQuark detail,
                   va_list& list) {
  if (observer->emission_began(instance, target.signal_id, detail)) {
    emit_any(target, instance, detail, list);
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
