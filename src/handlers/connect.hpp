// Putting handlers into the store.
//
// Invariant: ids come from one counter, are drawn under the record's lock and are never reused.
#pragma once

#include <glib-object.h>

#include "host/object.hpp"
#include "registry/signal.hpp"

namespace gsig {

// Where a handler goes. The instance is of the signal's owner type, and the signal takes the
// detail.
struct ConnectTarget {
  Instance instance;
  const Signal& signal;
  GQuark detail;
  bool after;
};

// Each returns 0, with a critical, if one of the store's limits has been reached.
HandlerId connect_function(const ConnectTarget& target, GCallback callback, gpointer data,
                           GClosureNotify destroy, bool swapped);
HandlerId connect_object(const ConnectTarget& target, GCallback callback, GObject* object,
                         bool swapped);
HandlerId connect_closure(const ConnectTarget& target, GClosure* closure);

[[nodiscard]] HandlerId next_handler_id();
// Only while no handler exists with this id or a higher one.
void set_next_handler_id(HandlerId id);

}  // namespace gsig
