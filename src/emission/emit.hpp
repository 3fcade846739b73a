// Starting an emission from g_signal_emit() and its variadic siblings. As in GLib it is of one of
// three kinds, which differ in the marshaller that runs and the arguments that are copied:
//  - *Silent*, if nothing would be called: no argument is touched.
//  - *Single*, if there is one callee, it takes a va_list, and the signal may recurse (single.hpp).
//  - *Full* otherwise: the arguments are collected, and the stages run (full.hpp).
// A signal that needs_full_emission() has only the last, even with no callee.
//
// The callers have checked the instance and the signal's detail.
#pragma once

#include <glib-object.h>

#include <cassert>

#include "emission/variadic.hpp"
#include "handlers/observer.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// These three are for emit() alone.
void emit_unobserved(const Resolution& target, GTypeInstance* instance, GQuark detail,
                     Variadic& rest);
// emit_unobserved(), when handlers are all that it could call.
void emit_to_handlers(const Resolution& target, GTypeInstance* instance, GQuark detail,
                      Variadic& rest);
void emit_observed(const Resolution& target, GTypeInstance* instance, GQuark detail,
                   Variadic& rest);

// Most emissions of a real program are silent, and end here after a few loads.
[[gnu::always_inline]] inline void emit(const Resolution& target, GTypeInstance* instance,
                                        GQuark detail, Variadic& rest) {
  if (GSIGNAL_SELDOM(observer != nullptr))
    return emit_observed(target, instance, detail, rest);
  if (GSIGNAL_SELDOM(target.signal.needs_full_emission()) ||
      GSIGNAL_SELDOM(!target.idle.is_shown_by(instance)))
    return emit_unobserved(target, instance, detail, rest);
  assert(!target.signal.has_class_callee(instance));
  // Only a signal of an object can do without a full emission.
  if (GSIGNAL_SELDOM(Instance::of_object(instance).has_had_handlers()))
    emit_to_handlers(target, instance, detail, rest);
}

}  // namespace gsig
