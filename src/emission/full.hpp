// A full emission, up to its stages: holding the arguments, and finding a place among the
// instance's other emissions.
#pragma once

#include <glib-object.h>

#include <cstdarg>

#include "emission/stages.hpp"
#include "handlers/emitter.hpp"

namespace gsig {

// `likely_record`, if not null, saves looking the record up. The stack position is the caller's,
// so that it compares with that of a quiet emission whether or not this is a tail call.
void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list,
               Record* likely_record, const void* stack_position = __builtin_dwarf_cfa());

// With the program's values. `result` is initialized, or null if nobody wants one.
void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail,
               const GValue* values, GValue* result);

// The same for a short signal on an object, if no user code has to run before the first stage. Then
// the emission can keep the lock, and the cursors with which its callees were counted.
//
// Otherwise this returns false, and has done nothing.
template <Arity kArity>
[[gnu::always_inline]] inline bool emit_full_quietly(const Resolution& target, Instance instance,
                                                     GQuark detail, va_list& list,
                                                     LockedRecord& record, Cursors cursors) {
  const Signal& signal = target.signal;
  if (signal.has(G_SIGNAL_NO_RECURSE) &&
      (record->newest_frame() != nullptr || record->instance() == nullptr))
    return false;
  GSIGNAL_STACK_VALUES(values, kArity, signal.plan);
  Arguments arguments(signal.plan, instance.get(), values);
  if (!host::is_quiet_to_ref(instance.object()) || !arguments.collect_quietly<kArity>(list))
    return false;
  fill(values[0], target.type, word_of(instance.get()));
  host::ref_quietly(instance.object());

  Frame& frame = Emitter::current().begin(*record, instance.get(), signal.id, detail, cursors);
  frame.stack_position = __builtin_dwarf_cfa();
  Stages<kArity>::run(target, record, frame, arguments, nullptr);
  frame.emitter->end(*record, frame);
  record.unlock();
  arguments.release<kArity>();
  host::unref(instance.object());
  return true;
}

}  // namespace gsig
