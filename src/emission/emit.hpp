// Starting an emission. As in GLib, a variadic one is of three kinds, which programs can tell
// apart:
//  - *silent*, if the signal is simple and nothing would be called: no argument is touched;
//  - *single*, if it is simple and may recurse, and there is one callee, which takes a va_list:
//  that
//    callee is called as its va marshaller would, and nothing else happens;
//  - *full* otherwise: the arguments are collected, and emission/stages.hpp takes over.
//
// The callers have checked the instance and the signal's detail.
#pragma once

#include <glib-object.h>

#include <cstdarg>

#include "handlers/access.hpp"
#include "handlers/observer.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// For emit() alone.
void emit_by_kind(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list);
void emit_observed(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list);

// Most emissions end here, after a few loads.
[[gnu::always_inline]] inline void emit(const Resolution& target, GTypeInstance* instance,
                                        GQuark detail, va_list& list) {
  if (observer != nullptr) [[unlikely]]
    return emit_observed(target, instance, detail, list);
  if (!target.signal.is_simple() || Instance(instance, true).is_marked() ||
      target.may_have_class_work(instance))
    emit_by_kind(target, instance, detail, list);
}

// g_signal_emitv(), which is never single and copies nothing.
void emit_values(const Resolution& target, GTypeInstance* instance, GQuark detail,
                 const GValue* values, GValue* result);

}  // namespace gsig
