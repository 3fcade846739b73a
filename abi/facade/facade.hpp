// The engine's side of GLib's signal API. Once attached, both the exported symbols and the host's
// own entry points lead here.
//
// Each function checks its arguments in GLib's order, logs as GLib does, and delegates.
#pragma once

#include <glib-object.h>

#include "host/function_list.h"

// The header shadows this function with a macro.
#undef g_clear_signal_handler

namespace gsig::facade {

// NOLINTNEXTLINE(bugprone-macro-parentheses): it is a declaration.
#define GSIGNAL_DECLARE(name) [[gnu::visibility("hidden")]] decltype(::name) name;
GSIGNAL_FOR_EACH_FUNCTION(GSIGNAL_DECLARE)
#undef GSIGNAL_DECLARE

// After host::probe() and before any other call. It takes over `notify`.
void start_engine();
// Lets the program's first calls find what they do on stock, such as handler id 1.
void forget_self_test();

}  // namespace gsig::facade
