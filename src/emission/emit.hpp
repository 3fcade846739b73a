// Starting an emission. As in GLib, a variadic one is of three kinds, which programs can tell
// apart:
//  - *silent*, if the signal is simple and nothing would be called: no argument is touched;
//  - *single*, if it is simple and may recurse, and its one callee takes a va_list (single.hpp);
//  - *full* otherwise: the arguments are collected, and the stages run (full.hpp).
//
// The callers have checked the instance and the signal's detail.
#pragma once

#include <glib-object.h>

#include "emission/variadic.hpp"
#include "handlers/access.hpp"
#include "handlers/observer.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// For emit() alone.
using EmitFunction = void(const Resolution& target, GTypeInstance* instance, GQuark detail,
                          Variadic& rest);
EmitFunction emit_observed, emit_any, emit_with_class_work, emit_with_record;

// Most emissions end here, after a few loads.
[[gnu::always_inline]] inline void emit(const Resolution& target, GTypeInstance* instance,
                                        GQuark detail, Variadic& rest) {
  if (observer != nullptr) [[unlikely]]
    return emit_observed(target, instance, detail, rest);
  if (target.signal.needs_full_emission()) [[unlikely]]
    return emit_any(target, instance, detail, rest);
  if (GSIGNAL_SELDOM(target.may_have_class_work(instance)))
    return emit_with_class_work(target, instance, detail, rest);
  if (GSIGNAL_SELDOM(Instance(instance, true).has_had_handlers()))
    emit_with_record(target, instance, detail, rest);
}

// g_signal_emitv(), which is never single and copies nothing. The stack position is as in Variadic.
void emit_values(const Resolution& target, GTypeInstance* instance, GQuark detail,
                 const GValue* values, GValue* result,
                 const void* stack_position = __builtin_dwarf_cfa());

}  // namespace gsig
