// The state machine of a full emission: class closure, hooks, handlers, class closure, after
// handlers and cleanup, with stops and restarts.
#pragma once

#include <glib-object.h>

#include "handlers/record.hpp"
#include "marshal/arguments.hpp"
#include "registry/resolution.hpp"

namespace gsig {

// `result` is initialized, or null if nobody wants one. For a NO_RECURSE signal that is being
// emitted already, on any thread, this only asks that emission to restart.
void run_stages(const Resolution& target, GQuark detail, Arguments& arguments, GValue* result);

// The same for a variadic emission. `likely_record`, if not null, saves looking the record up.
void emit_full(const Resolution& target, GTypeInstance* instance, GQuark detail, va_list& list,
               Record* likely_record);

}  // namespace gsig
