// The calls of a handler that other threads are in, and sleeping until they have returned.
//
// An instance is only an address here, and may be dead.
#pragma once

#include <glib-object.h>

#include "base/futex.hpp"
#include "handlers/record.hpp"

namespace gsig {

// Whether the emission is another thread's, and is running the handler.
[[nodiscard]] bool runs_elsewhere(const Emission& emission, HandlerId id);
// Such an emission, or null.
[[nodiscard]] Emission* emission_elsewhere(const Record& record, HandlerId id);

[[nodiscard]] bool is_running_elsewhere(const GTypeInstance* instance, HandlerId id);
// False if one still runs at the deadline.
[[nodiscard]] bool wait_for_calls_elsewhere(const GTypeInstance* instance, HandlerId id,
                                            Deadline deadline);

// For an emission that is_awaited, when it stops running the handler. Needs the record's lock.
void wake_waiters(Emission& emission, HandlerId id);

}  // namespace gsig
