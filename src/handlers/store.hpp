// Changing and querying connected handlers. Each function takes and leaves the instance's lock
// itself, and releases handlers only after leaving it.
#pragma once

#include <glib-object.h>

#include "base/vector.hpp"
#include "handlers/description.hpp"
#include "handlers/observer.hpp"
#include "host/object.hpp"
#include "registry/signal.hpp"

namespace gsig {

enum class IdOutcome { done, no_such_handler, not_blocked, too_many_blocks };

[[nodiscard]] IdOutcome block(Instance instance, HandlerId id);
[[nodiscard]] IdOutcome unblock(Instance instance, HandlerId id);
// Never waits. If the handler is running, the emission releases it when the call returns.
[[nodiscard]] IdOutcome disconnect(Instance instance, HandlerId id, Removal why = Removal::by_id);
[[nodiscard]] bool is_connected(Instance instance, HandlerId id);

// Disconnects every handler of the instance, in search order.
void sweep(Instance instance);

enum class Waited { no_such_handler, idle, timed_out };

// Disconnects, then waits until no other thread is inside the handler or the monotonic clock
// reaches `deadline`. It also waits for a handler that was disconnected before and still runs.
[[nodiscard]] Waited disconnect_and_wait(Instance instance, gulong id, gint64 deadline);

// In search order.
[[nodiscard]] Vector<HandlerDescription> list_handlers(Instance instance);

// Visits every instance that has a record. Returns how many handlers had this data.
guint disconnect_everywhere(gconstpointer data);

}  // namespace gsig
