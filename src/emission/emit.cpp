#include "emission/emit.hpp"

#include "emission/full.hpp"
#include "emission/single.hpp"

// An emission passes from function to function by tail calls, with its state in their arguments.
// Each leaves its rare cases to another, so that the usual ones call nothing and save no register.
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
                                                 GQuark detail, va_list& list, Record& locked,
                                                 bool has_class_callee, Next next_listener) {
  Handler* first = next_listener();
  if (first == nullptr && !has_class_callee)
    return emit_silent(target, list, locked);
  if (target.signal.has(G_SIGNAL_NO_RECURSE) ||
      (first != nullptr && (has_class_callee || next_listener() != nullptr)))
    return emit_full_on(target, instance, detail, list, locked);
  if (first != nullptr)
    return emit_to_handler(target, instance, detail, list, locked, *first);
  emit_to_class(target, instance, detail, list, locked);
}

// In the three functions below, the signal is simple.
[[gnu::noinline]] void count_and_emit(const Resolution& target, GTypeInstance* instance,
                                      GQuark detail, va_list& list, Record& locked,
                                      bool has_class_callee) {
  const Topic topic{target.signal_id, detail};
  Stretch stretch{.rest = 0};
  const auto next_listener = [&]() GSIGNAL_INLINE {
    for (;; stretch = locked.handlers.stretch_from(stretch.rest, topic))
      if (Handler* found = stretch.take_listener(topic); found || stretch.rest == kNowhere)
        return found;
  };
  emit_by_count(target, instance, detail, list, locked, has_class_callee, next_listener);
}

// The same if the stretch is the only one.
[[gnu::always_inline]] inline void count_stretch_and_emit(const Resolution& target,
                                                          GTypeInstance* instance, GQuark detail,
                                                          va_list& list, Record& locked,
                                                          bool has_class_callee, Stretch stretch) {
  emit_by_count(target, instance, detail, list, locked, has_class_callee, [&]() GSIGNAL_INLINE {
    return stretch.take_listener({target.signal_id, detail});
  });
}

[[gnu::noinline]] void count_long_list_and_emit(const Resolution& target, GTypeInstance* instance,
                                                GQuark detail, va_list& list, Record& locked,
                                                bool has_class_callee) {
  const Stretch first = locked.handlers.indexed_stretch_from(0, {target.signal_id, detail});
  if (GSIGNAL_SELDOM(first.rest != kNowhere))
    return count_and_emit(target, instance, detail, list, locked, has_class_callee);
  count_stretch_and_emit(target, instance, detail, list, locked, has_class_callee, first);
}

// `locked` is null if the record could not be locked without a call.
template <bool kHasClassCallee>
[[gnu::always_inline]] inline void emit_if_locked(const Resolution& target, GTypeInstance* instance,
                                                  GQuark detail, va_list& list, Record* locked) {
  if (GSIGNAL_SELDOM(locked == nullptr))
    return emit_any(target, instance, detail, list);
  if (GSIGNAL_SELDOM(locked->handlers.is_long()))
    return count_long_list_and_emit(target, instance, detail, list, *locked, kHasClassCallee);
  locked->handlers.with_only_stretch({target.signal_id, detail}, [&](Stretch only) GSIGNAL_INLINE {
    count_stretch_and_emit(target, instance, detail, list, *locked, kHasClassCallee, only);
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
  emit_if_locked<false>(target, instance, detail, list, records.try_lock(instance));
}

void emit_with_class_work(const Resolution& target, GTypeInstance* instance, GQuark detail,
                          va_list& list) {
  const ClassClosure* closure = target.signal.registered_closure;
  bool has_class_callee = false;
  if (closure != nullptr) {
    const guint offset = closure->usual_offset();
    if (GSIGNAL_SELDOM(offset == 0) && closure->slot())  // Reading it may take a call.
      return emit_any(target, instance, detail, list);
    has_class_callee = (offset == 0 || Slot::function_at(instance->g_class, offset) != nullptr) &&
                       GSIGNAL_USUALLY(!is_invalid(closure->closure()));
  }
  const bool is_marked = Instance(instance, true).is_marked();
  if (has_class_callee)
    emit_if_locked<true>(target, instance, detail, list,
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
  if (signal.is_simple()) {
    const bool has_class_callee = signal.has_class_callee(instance);
    return count_and_emit(target, instance, detail, list,
                          Emitter::lock_record_for({instance, true}).leave_locked(),
                          has_class_callee);
  }
  if (arity_of(signal) == kAnyArity || !target.is_object)
    return emit_full(target, instance, detail, list, nullptr);
  emit_full_on(target, instance, detail, list,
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
