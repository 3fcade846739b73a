// A full emission, up to its stages: holding the arguments, and finding a place among the
// instance's other emissions.
#pragma once

#include <glib-object.h>

#include <array>
#include <cstdarg>

#include "handlers/record.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// `likely_record`, if not null, saves looking the record up.
void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list,
               Record* likely_record);

// With the program's values. `result` is initialized, or null if nobody wants one.
void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail,
               const GValue* values, GValue* result);

// On an object. It takes over the locked record that the emission belongs on.
using EmitOnRecord = void(const Resolution& target, GTypeInstance* instance, GQuark detail,
                          va_list& list, Record& locked);

template <typename Function>
using ByArity = std::array<Function*, kAnyArity + 1>;

[[gnu::visibility("hidden")]] extern const ByArity<EmitOnRecord> kEmitFull;

}  // namespace gsig
