// Starting an emission from g_signal_emitv(). It is never single. It copies no argument and takes
// no reference, since the caller's values hold them all.
#pragma once

#include <glib-object.h>

#include "registry/resolution.hpp"

namespace gsig {

// `result` is initialized, or null if nobody wants one. The stack position is as in Variadic.
void emit_values(const Resolution& target, GTypeInstance* instance, GQuark detail,
                 const GValue* values, GValue* result,
                 const void* stack_position = __builtin_dwarf_cfa());

}  // namespace gsig
