// A full emission, up to its stages: holding the arguments, and finding a place among the
// instance's other emissions.
#pragma once

#include <glib-object.h>

#include <array>
#include <cstdarg>

#include "emission/abandoned.hpp"
#include "emission/holding.hpp"
#include "emission/stages.hpp"
#include "handlers/access.hpp"
#include "handlers/emitter.hpp"

namespace gsig {

// The locked record that the emission belongs on. Those that must not overlap meet on the
// instance's own, so they make one.
Record& find_record_for_emission(const Signal& signal, Instance instance);

// Asks a running emission of the signal and detail, on any thread, to restart. False if there is
// none.
bool request_restart(const Record& record, const Signal& signal, GQuark detail,
                     const void* stack_position);

// `likely`, if not null, saves looking the record up.
[[gnu::always_inline]] inline LockedRecord lock_for_emission(const Signal& signal,
                                                             Instance instance, Record* likely) {
  LockHolder& self = LockHolder::current();
  if (likely == nullptr || !RecordTable::lock_if_of(*likely, instance.get(), self)) [[unlikely]]
    likely = &find_record_for_emission(signal, instance);
  return LockedRecord::adopt(*likely, self);
}

// `result` is initialized, or null if nobody wants one.
template <Arity kArity>
[[gnu::always_inline]] inline void run_full(const Resolution& target, GQuark detail,
                                            Arguments& arguments, GValue* result,
                                            Record* likely_record) {
  const Signal& signal = target.signal;
  const Instance instance(arguments.instance(), target.is_object);
  // Asked now, since g_signal_emitv() holds no reference and a handler may free the instance.
  const bool may_be_last_use = !will_be_swept(instance);
  Results results(signal, result);
  LockedRecord record = lock_for_emission(signal, instance, likely_record);

  const void* stack_position = __builtin_frame_address(0);
  if (record->newest_frame() != nullptr && signal.has(G_SIGNAL_NO_RECURSE) &&
      request_restart(*record, signal, detail, stack_position))
    return;

  Frame& frame = Emitter::current().begin(*record, instance.get(), signal.id, detail,
                                          record->handlers.start_of({signal.id, detail, false}));
  frame.stack_position = stack_position;
  Stages<kArity>::run(target, record, frame, arguments, kArity == kAnyArity ? &results : nullptr);
  frame.emitter->end(*record, frame);
  if (may_be_last_use && record->instance() != nullptr) [[unlikely]]
    records.unlock_and_trim(std::move(record));
}

template <Arity kArity>
[[gnu::noinline]] void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail,
                                 va_list& list, Record* likely_record) {
  const CallPlan& plan = target.signal.plan;
  std::array<GValue, kArity % kAnyArity + 1> few;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  with_collected<kArity>(plan, {instance, target.is_object}, list,
                         kArity == kAnyArity ? GSIGNAL_STACK_VALUES(plan) : few.data(),
                         [&](Arguments& arguments, GValue* result) GSIGNAL_INLINE {
                           run_full<kArity>(target, detail, arguments, result, likely_record);
                         });
}

// Whether no user code runs, and no other emission matters, before the first stage.
template <Arity kArity>
[[gnu::always_inline]] inline bool starts_quietly(const Signal& signal, GObject* object) {
  return kArity != kAnyArity && !signal.plan.holds_arguments && !signal.has(G_SIGNAL_NO_RECURSE) &&
         host::is_quiet_to_ref(object);
}

// Then the emission can keep the lock and the cursors with which its callees were counted.
template <Arity kArity>
[[gnu::always_inline]] inline void emit_full_quietly(const Resolution& target, Instance instance,
                                                     GQuark detail, va_list& list,
                                                     LockedRecord&& record, Cursors cursors) {
  std::array<GValue, kArity + 1> values;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  Arguments arguments(target.signal.plan, instance.get(), values.data());
  arguments.read_values<kArity>(list);
  fill(values[0], target.type, word_of(instance.get()));
  host::ref_quietly(instance.object());

  Frame& frame =
      Emitter::current().begin(*record, instance.get(), target.signal_id, detail, cursors);
  Stages<kArity>::run(target, record, frame, arguments, nullptr);
  frame.emitter->end(*record, frame);
  record.unlock();
  host::unref(instance.object());
}

}  // namespace gsig
