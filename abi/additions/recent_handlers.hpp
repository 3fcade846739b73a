// Finds the handlers, on any instance, that were connected from some moment on.
#pragma once

#include <glib-object.h>

#include "base/vector.hpp"
#include "handlers/description.hpp"
#include "registry/signal.hpp"

namespace gsig {

struct RecentHandler {
  HandlerDescription handler;
  GType instance_type;         // The signal's owner if the instance was freed without a sweep.
  guint order;                 // Its turn among the instance's handlers of its signal.
  GClosureMarshal marshaller;  // Only for HandlerOrigin::closure.
};

// The connected handlers with the id `first` or a higher one, by id. It visits every instance that
// has a record, one at a time, so it may miss what other threads connect meanwhile.
[[nodiscard]] Vector<RecentHandler> handlers_since(HandlerId first);

}  // namespace gsig
