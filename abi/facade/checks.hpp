// Checks that several functions share. Each logs GLib's message when it fails.
#pragma once

#include <glib-object.h>

#include "host/object.hpp"
#include "registry/names.hpp"

namespace gsig::facade {

[[gnu::cold]] void report_invalid_signal_id(guint signal_id, Instance instance);
[[gnu::cold]] void report_unsupported_detail(guint signal_id, GQuark detail);
// Tells the observer, if there is one.
[[gnu::cold]] void note_unknown_signal(GType type, const char* name);

// How messages name a type, which may be invalid.
[[nodiscard]] const char* debug_name(GType type);

enum class Deprecation { ignore, check };

// For connecting and stopping. Both are empty or null after a failure.
[[nodiscard]] ResolvedName check_name(Instance instance, const char* detailed_signal,
                                      Deprecation deprecation = Deprecation::ignore);
[[nodiscard]] const Signal* check_id(Instance instance, guint signal_id, GQuark detail);

// For functions that take no instance. Null after a failure.
[[nodiscard]] Signal* check_id(guint signal_id);

// What a host with debug checks asks of the arguments of g_signal_emitv().
[[nodiscard]] bool check_values(const Signal& signal, GQuark detail, const GValue* parameters,
                                const GValue* result);

// Warns, if G_ENABLE_DIAGNOSTIC asks for it, and lets the call go on.
void check_deprecation(const Signal& signal);
// Has the variable read again, since the program may still set it before its own first call.
void forget_diagnostics();

}  // namespace gsig::facade
