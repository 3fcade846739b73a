// Starting an emission. As in GLib, a variadic one is of three kinds, which programs can tell
// apart:
//  - *silent*, if the signal is simple and nothing would be called: no argument is touched;
//  - *single*, if it is simple and may recurse, and its one callee takes a va_list (single.hpp);
//  - *full* otherwise: the arguments are collected, and the stages run (full.hpp).
//
// The callers have checked the instance and the signal's detail.
#pragma once

#include <glib-object.h>

#include <array>
#include <cstdarg>

#include "handlers/access.hpp"
#include "handlers/observer.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// For emit() alone.
using EmitFunction = void(const Resolution& target, GTypeInstance* instance, GQuark detail,
                          va_list& list);
[[gnu::visibility("hidden")]] extern const std::array<EmitFunction*, kAnyArity + 1> kEmitByArity;
EmitFunction emit_observed;

// Most emissions end here, after a few loads.
[[gnu::always_inline]] inline void emit(const Resolution& target, GTypeInstance* instance,
                                        GQuark detail, va_list& list) {
  if (observer != nullptr) [[unlikely]]
    return emit_observed(target, instance, detail, list);
  if (!target.is_object || Instance(instance, true).is_marked() || !target.signal.is_simple() ||
      target.may_have_class_work(instance))
    kEmitByArity[target.signal.plan.arity](target, instance, detail, list);
}

// g_signal_emitv(), which is never single and copies nothing.
void emit_values(const Resolution& target, GTypeInstance* instance, GQuark detail,
                 const GValue* values, GValue* result);

}  // namespace gsig
