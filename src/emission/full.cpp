#include "emission/full.hpp"

#include "emission/abandoned.hpp"
#include "emission/holding.hpp"
#include "emission/stages.hpp"
#include "handlers/access.hpp"
#include "handlers/emitting_thread.hpp"

namespace gsig {
namespace {

// Emissions that must not overlap meet on the instance's record, so those need one.
[[gnu::noinline]] Record& find_and_lock(const Signal& signal, Instance instance) {
  return signal.has(G_SIGNAL_NO_RECURSE) ? lock_or_create_record(instance).leave_locked()
                                         : EmittingThread::lock_record_for(instance);
}

[[gnu::always_inline]] inline LockedRecord lock_for_emission(const Signal& signal,
                                                             Instance instance, Record* likely,
                                                             LockHolder& self) {
  if (likely == nullptr || !RecordTable::lock_if_of(*likely, instance.get(), self)) [[unlikely]]
    likely = &find_and_lock(signal, instance);
  return LockedRecord::adopt(*likely, self);
}

// Asks a running emission of the signal and detail, on any thread, to restart. False if there is
// none.
[[gnu::noinline]] bool request_restart(const Record& record, const Signal& signal, GQuark detail,
                                       const void* stack_position) {
  Emission* running = record.find_emission([&](const Emission& emission) {
    return emission.is_emitting(signal.id, detail) && !is_abandoned(emission, stack_position);
  });
  if (running != nullptr)
    running->interrupt(Emission::State::restarting);
  return running != nullptr;
}

[[gnu::always_inline]] inline bool restarts_another(const Record& record, const Signal& signal,
                                                    GQuark detail, const void* stack_position) {
  return GSIGNAL_SELDOM(record.newest_emission() != nullptr) && signal.has(G_SIGNAL_NO_RECURSE) &&
         request_restart(record, signal, detail, stack_position);
}

[[gnu::noinline]] void run_full(const Resolution& target, GQuark detail, const Arguments& arguments,
                                GValue* result, Record* likely_record, const void* stack_position) {
  const Signal& signal = target.signal;
  const Instance instance(arguments.instance(), target.is_object);
  // Asked now, since g_signal_emitv() holds no reference and a handler may free the instance.
  const bool may_be_last_use = !will_be_swept(instance);
  Results results(signal, result);
  LockedRecord record = lock_for_emission(signal, instance, likely_record, LockHolder::current());

  if (restarts_another(*record, signal, detail, stack_position))
    return;

  Emission& emission =
      EmittingThread::current().begin(*record, instance.get(), {signal.id, detail});
  emission.stack_position = stack_position;
  Stages<kAnyArity>(target.signal, *record, record.holder(), emission, arguments, &results)
      .run(target, detail);
  emission.thread->end(*record, emission);
  if (may_be_last_use && record->instance() != nullptr) [[unlikely]]
    records.unlock_and_trim(std::move(record));
}

// An accumulator needs a total even if the emitter does not.
[[gnu::noinline]] void emit_with_scratch_result(const Resolution& target, GTypeInstance* instance,
                                                GQuark detail, const GValue* values,
                                                const void* stack_position) {
  GValue scratch;
  init_result(target.signal.plan.result, scratch);
  emit_full(target, instance, detail, values, &scratch, stack_position);
  release_result(target.signal.plan.result, scratch);
}

[[gnu::noinline]] void unlock_and_emit_full(const Resolution& target, GTypeInstance* instance,
                                            GQuark detail, Variadic& rest, Record& locked) {
  LockedRecord::adopt(locked).unlock();
  emit_full(target, instance, detail, rest, &locked);
}

// emit_full() for a short signal, in one stack frame.
template <Arity kArity>
void emit_short(const Resolution& target, GTypeInstance* instance, GQuark detail, Variadic& rest,
                Record& locked) {
  Signal& signal = target.signal;
  GObject* object = Instance(instance, true).object();
  if (GSIGNAL_SELDOM(host::is_finalizing(object)))
    return unlock_and_emit_full(target, instance, detail, rest, locked);
  // Taking a reference can run a toggle notifier, even on an object that had none a moment ago.
  LockHolder& self = LockHolder::current();
  LockedRecord::adopt(locked, self).unlock();
  GSIGNAL_STACK_VALUES(values, kArity, signal.plan);
  Arguments arguments(signal.plan, instance, values);
  if (GSIGNAL_SELDOM((!arguments.collect<Reader::value_table, kArity>(rest.list))))
    return;
  fill(values[0], target.type, word_of(instance));
  host::ref(object);

  LockedRecord record = lock_for_emission(signal, {instance, true}, &locked, self);
  if (!restarts_another(*record, signal, detail, rest.stack_position)) {
    Emission& emission =
        EmittingThread::current().begin(*record, instance, {target.signal_id, detail});
    emission.stack_position = rest.stack_position;
    Stages<kArity>(signal, *record, self, emission, arguments, nullptr).run(target, detail);
    emission.thread->end(*record, emission);
  }
  record.unlock();
  arguments.release<kArity>();
  host::unref(object);
}

}  // namespace

constinit const std::array<EmitOnRecord*, kAnyArity + 1> kEmitFull{
    emit_short<0>, emit_short<1>, emit_short<2>, emit_short<3>, unlock_and_emit_full};

[[gnu::noinline]] void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail,
                                 Variadic& rest, Record* likely_record) {
  const CallPlan& plan = target.signal.plan;
  GSIGNAL_STACK_VALUES(values, kAnyArity, plan);
  with_collected(plan, {instance, target.is_object}, rest.list, values,
                 [&](const Arguments& arguments, GValue* result) GSIGNAL_INLINE {
                   run_full(target, detail, arguments, result, likely_record, rest.stack_position);
                 });
}

[[gnu::noinline]] void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail,
                                 const GValue* values, GValue* result, const void* stack_position) {
  if (result == nullptr && target.signal.accumulator != nullptr) [[unlikely]]
    return emit_with_scratch_result(target, instance, detail, values, stack_position);
  Arguments arguments(target.signal.plan, instance, const_cast<GValue*>(values));
  arguments.adopt(result);
  run_full(target, detail, arguments, result, nullptr, stack_position);
}

}  // namespace gsig
