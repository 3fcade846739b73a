// A full emission, up to its stages: holding the arguments, and finding a place among the
// instance's other emissions.
#pragma once

#include <glib-object.h>

#include <array>

#include "emission/variadic.hpp"
#include "handlers/observer.hpp"
#include "handlers/record.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// `likely_record`, if not null, saves looking the record up.
void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail, Variadic& rest,
               Record* likely_record);

// With the program's values. `result` is initialized, or null if nobody wants one.
void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail,
               const GValue* values, GValue* result, const void* stack_position);

// An observed emission is compiled as kAnyArity, so that the others never ask.
[[gnu::always_inline]] inline Arity arity_of(const Signal& signal) {
  return GSIGNAL_USUALLY(observer == nullptr) ? signal.plan.arity : kAnyArity;
}

// It takes over the locked record that the emission belongs on. The instance is an object.
using EmitOnRecord = void(const Resolution& target, GTypeInstance* instance, GQuark detail,
                          Variadic& rest, Record& locked);

[[gnu::visibility("hidden")]] extern const std::array<EmitOnRecord*, kAnyArity + 1> kEmitFull;

[[gnu::always_inline]] inline void emit_full_on(const Resolution& target, GTypeInstance* instance,
                                                GQuark detail, Variadic& rest, Record& locked) {
  kEmitFull[arity_of(target.signal)](target, instance, detail, rest, locked);
}

}  // namespace gsig
