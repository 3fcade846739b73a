// A single emission: its one callee is called as a va marshaller would, and then the accumulator.
// There are no stages, so stopping it has no effect, and no argument is collected into a GValue.
//
// For emit.cpp alone, which has chosen the callee under the lock that it passes.
#pragma once

#include <glib-object.h>

#include "emission/accumulation.hpp"
#include "emission/holding.hpp"
#include "emission/invocation.hpp"
#include "emission/variadic.hpp"
#include "handlers/emitting_thread.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// `invocation_in(emission)` makes the invocation of the callee, which belongs to `stage`.
template <Arity kArity, typename MakeInvocation>
[[gnu::always_inline]] inline void emit_single(const Resolution& target, GTypeInstance* instance,
                                               GQuark detail, Variadic& rest, PassedLock lock,
                                               guint stage, MakeInvocation invocation_in) {
  // Declared first, so that the reference goes last, and with no lock held.
  ObjectHold<kArity> hold;
  const CallPlan& plan = target.signal.plan;
  GSIGNAL_STACK_VALUES(values, kArity, plan);
  Arguments arguments(plan, instance, values);
  ReturnValue<kArity> result(plan);

  LockedRecord record(lock);
  Emission& emission =
      EmittingThread::current().begin(record, instance, {target.signal_id, detail});
  emission.hint.run_type = first_run_type(stage);
  if (is_observed<kArity>())
    emission.stack_position = rest.stack_position;

  const auto invocation = invocation_in(emission);
  {
    const Unlocked unlocked(*record, record.holder());
    hold.take(Instance::of_object(instance).object());
    Accumulation<kArity> accumulation(target.signal, result.init());
    invoke_va<kArity>(invocation.before_call(), arguments, rest.list, accumulation.destination());
    invocation.after_call();
    accumulation.accumulate(emission.hint);
  }
  invocation.finish();

  emission.thread->end(record, emission);
  record.unlock();
  result.deliver(rest.list);
}

template <Arity kArity>
[[gnu::flatten, gnu::noinline]] void emit_to_handler(const Resolution& target,
                                                     GTypeInstance* instance, GQuark detail,
                                                     Variadic& rest, PassedLock lock,
                                                     Handler& handler) {
  const guint stage = handler.traits.is_after() ? G_SIGNAL_RUN_LAST : G_SIGNAL_RUN_FIRST;
  emit_single<kArity>(target, instance, detail, rest, lock, stage, [&](Emission& emission) {
    return HandlerInvocation(emission, handler,
                             handler.callee(target.signal, handler.traits.is_direct_for_va()),
                             is_observed<kArity>());
  });
}

// emit_to_handler() for what g_signal_connect() makes, if it can be called directly.
template <Arity kArity>
[[gnu::flatten]] void emit_to_function(const Resolution& target, GTypeInstance* instance,
                                       GQuark detail, Variadic& rest, PassedLock lock,
                                       Handler& handler) {
  if (is_observed<kArity>())
    return emit_to_handler<kArity>(target, instance, detail, rest, lock, handler);
  emit_single<kArity>(
      target, instance, detail, rest, lock, G_SIGNAL_RUN_FIRST,
      [&](Emission& emission) { return FunctionInvocation(emission, handler, false); });
}

// A signal with an override has only full emissions, so this is the closure that it was made with.
template <Arity kArity>
[[gnu::flatten]] void emit_to_class(const Resolution& target, GTypeInstance* instance,
                                    GQuark detail, Variadic& rest, PassedLock lock) {
  const Signal& signal = target.signal;
  const ClassClosure& closure = *signal.registered_closure;
  const guint stage = signal.flags & (G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST);
  emit_single<kArity>(target, instance, detail, rest, lock, stage, [&](Emission& emission) {
    const bool direct = signal.plan.stands_in_for(host::va_marshal(closure.closure()));
    return ClassInvocation(emission, closure, closure.callee(instance, direct),
                           is_observed<kArity>());
  });
}

}  // namespace gsig
