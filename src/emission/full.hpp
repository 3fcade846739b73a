// A full emission, around its stages: holding the arguments, and listing it among the instance's
// other emissions.
#pragma once

#include <glib-object.h>

#include "emission/holding.hpp"
#include "emission/no_recurse.hpp"
#include "emission/stages.hpp"
#include "emission/variadic.hpp"
#include "handlers/access.hpp"
#include "handlers/emitting_thread.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// A specialized emission is always on an object, which saves it asking.
template <Arity kArity>
Instance instance_for(const Resolution& target, GTypeInstance* instance) {
  return {instance, kArity != kAnyArity || target.is_object};
}

// Emissions that must not overlap meet on the instance's record, so those need one.
[[gnu::noinline]] inline PassedLock lock_for_emission(const Signal& signal, Instance instance) {
  return signal.has(G_SIGNAL_NO_RECURSE) ? lock_or_create_record(instance).pass()
                                         : EmittingThread::lock_record_for(instance);
}

// `result` is initialized, or null if nobody wants one. `likely_record`, if not null, saves looking
// the record up.
template <Arity kArity>
void run_full(const Resolution& target, GQuark detail, const Arguments& arguments, GValue* result,
              Record* likely_record, const void* stack_position) {
  Signal& signal = target.signal;
  const Instance instance = instance_for<kArity>(target, arguments.instance());
  // Asked now, since g_signal_emitv() holds no reference and a handler may free the instance.
  const bool may_be_last_use = kArity == kAnyArity && !will_be_swept(instance);
  Accumulation<kArity> accumulation(signal, result);

  LockHolder& self = LockHolder::current();
  const PassedLock lock = RecordTable::lock_if_of(likely_record, instance.get(), self);
  LockedRecord record(lock ? lock : lock_for_emission(signal, instance), self);
  if (record->newest_emission() != nullptr && signal.has(G_SIGNAL_NO_RECURSE) &&
      restart_running_emission(*record, {signal.id, detail}, stack_position))
    return;

  Emission& emission =
      EmittingThread::current().begin(record, instance.get(), {target.signal_id, detail});
  emission.stack_position = stack_position;
  Stages<kArity>(signal, record, emission, arguments, accumulation).run(target, detail);
  emission.thread->end(record, emission);
  // No sweep will come for such an instance, so its record has to go now.
  if (may_be_last_use && record->instance() != nullptr)
    records.unlock_and_trim(std::move(record));
}

// `lock` may hold nothing.
template <Arity kArity>
[[gnu::flatten]] void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail,
                                Variadic& rest, PassedLock lock) {
  // Collecting an argument or referencing the instance may run user code, so the lock has to go.
  Record* likely_record = lock.get();
  LockedRecord(lock).unlock();

  const CallPlan& plan = target.signal.plan;
  GSIGNAL_STACK_VALUES(values, kArity, plan);
  with_collected<kArity>(plan, instance_for<kArity>(target, instance), rest.list, values,
                         [&](const Arguments& arguments, GValue* result) {
                           run_full<kArity>(target, detail, arguments, result, likely_record,
                                            rest.stack_position);
                         });
}

}  // namespace gsig
