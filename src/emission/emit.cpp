#include "emission/emit.hpp"

#include <array>

#include "emission/full.hpp"
#include "emission/single.hpp"
#include "handlers/emitting_thread.hpp"

// An emission passes from function to function by tail calls, with its state in their arguments.
// Each leaves its rare cases to another, so that the frequent ones call nothing and save few
// registers. That is why they all begin with the same parameters.
namespace gsig {
namespace {

// The single and the full emission, as they are compiled for one arity. docs/performance.md tells
// what each variant earns.
struct Routines {
  decltype(&emit_to_function<0>) to_function;
  decltype(&emit_to_handler<0>) to_handler;
  decltype(&emit_to_class<0>) to_class;
  decltype(&emit_full<0>) full;
};

template <Arity kArity>
constexpr Routines kRoutines{emit_to_function<kArity>, emit_to_handler<kArity>,
                             emit_to_class<kArity>, emit_full<kArity>};

constexpr std::array kByArity{kRoutines<0>, kRoutines<1>, kRoutines<2>, kRoutines<3>,
                              kRoutines<kAnyArity>};

// The specialized routines take it for granted that nobody observes, and that the instance is an
// object that can be referenced.
const Routines& routines_for(const Signal& signal, Instance instance) {
  if (observer == nullptr && instance.is_object() && !host::is_finalizing(instance.object()))
    return kByArity[signal.plan.arity];
  return kByArity[kAnyArity];
}

// What a silent emission returns. The result's location follows the arguments in the list.
[[gnu::noinline]] void deliver_zero(const CallPlan& plan, va_list& list) {
  if (!plan.returns_value())
    return;
  Arguments::skip(plan, list);
  GValue zero;
  init_result(plan.result, zero);
  deliver_result(plan.result, zero, list);
}

[[gnu::noinline]] void emit_silent(const Resolution& target, Variadic& rest, PassedLock lock) {
  LockedRecord(lock).unlock();
  deliver_zero(target.signal.plan, rest.list);
}

// The rule of emit.hpp, for a signal that does not always need a full emission.
void choose_kind(const Resolution& target, GTypeInstance* instance, GQuark detail, Variadic& rest,
                 PassedLock lock, bool has_class_callee, Listeners listeners) {
  const Signal& signal = target.signal;
  Handler* handler = listeners.example;
  if (handler == nullptr && !has_class_callee)
    return emit_silent(target, rest, lock);

  const Routines& routines = routines_for(signal, Instance::of_object(instance));
  const bool has_several_callees =
      listeners.are_several || (handler != nullptr && has_class_callee);
  if (has_several_callees || signal.has(G_SIGNAL_NO_RECURSE))
    return routines.full(target, instance, detail, rest, lock);

  if (handler != nullptr && handler->traits.is_direct_function())
    return routines.to_function(target, instance, detail, rest, lock, *handler);
  if (handler != nullptr && handler->accepts_va_list())
    return routines.to_handler(target, instance, detail, rest, lock, *handler);
  if (handler == nullptr && signal.registered_closure->accepts_va_list())
    return routines.to_class(target, instance, detail, rest, lock);
  routines.full(target, instance, detail, rest, lock);
}

// Apart, since it needs many more registers than a scan.
[[gnu::noinline, gnu::flatten]] void count_indexed(const Resolution& target,
                                                   GTypeInstance* instance, GQuark detail,
                                                   Variadic& rest, PassedLock lock,
                                                   bool has_class_callee) {
  choose_kind(target, instance, detail, rest, lock, has_class_callee,
              lock->handlers.look_up_listeners({target.signal_id, detail}));
}

void count_and_emit(const Resolution& target, GTypeInstance* instance, GQuark detail,
                    Variadic& rest, PassedLock lock, bool has_class_callee) {
  if (lock->handlers.is_indexed())
    return count_indexed(target, instance, detail, rest, lock, has_class_callee);
  choose_kind(target, instance, detail, rest, lock, has_class_callee,
              lock->handlers.scan_for_listeners({target.signal_id, detail}));
}

}  // namespace

[[gnu::noinline, gnu::flatten]] void emit_unobserved(const Resolution& target,
                                                     GTypeInstance* instance, GQuark detail,
                                                     Variadic& rest) {
  Signal& signal = target.signal;
  if (signal.decide_on_full_emission())
    return routines_for(signal, {instance, target.is_object})
        .full(target, instance, detail, rest, {});
  const bool has_class_callee = signal.has_class_callee(instance);
  if (!has_class_callee && !Instance::of_object(instance).has_had_handlers())
    return deliver_zero(signal.plan, rest.list);
  count_and_emit(target, instance, detail, rest,
                 EmittingThread::lock_record_for(Instance::of_object(instance)), has_class_callee);
}

[[gnu::noinline, gnu::flatten]] void emit_to_handlers(const Resolution& target,
                                                      GTypeInstance* instance, GQuark detail,
                                                      Variadic& rest) {
  // Any other way to the lock takes a call, around which registers would have to be saved.
  if (const PassedLock lock = records.try_lock(instance); lock)
    return count_and_emit(target, instance, detail, rest, lock, false);
  emit_unobserved(target, instance, detail, rest);
}

void emit_observed(const Resolution& target, GTypeInstance* instance, GQuark detail,
                   Variadic& rest) {
  // The observer may read the arguments even after the emission has consumed them.
  va_list unread;
  va_copy(unread, rest.list);
  const EmissionDescription description{.token = token_at(rest.stack_position),
                                        .instance = instance,
                                        .signal_id = target.signal_id,
                                        .detail = detail,
                                        .arguments = &unread};
  if (observer->emission_began(description)) {
    emit_unobserved(target, instance, detail, rest);
    observer->emission_ended(description);
  } else {
    deliver_zero(target.signal.plan, rest.list);
  }
  va_end(unread);
}

}  // namespace gsig
