// Finding an instance's handlers by what they are.
#pragma once

#include <glib-object.h>

#include "handlers/search_order.hpp"
#include "host/object.hpp"

namespace gsig {

// Every criterion that the mask selects must hold.
struct Criteria {
  guint mask;  // Of GSignalMatchType, which cannot hold the stray bits that a caller may pass.
  guint signal_id;
  GQuark detail;
  GClosure* closure;
  gpointer function;
  gpointer data;
};

// The first in search order, or 0.
[[nodiscard]] HandlerId first_match(Instance instance, const Criteria& criteria);
[[nodiscard]] SearchOrder all_matches(Instance instance, const Criteria& criteria);
// Whether a handler has exactly this signal and detail.
[[nodiscard]] bool has_handler(Instance instance, guint signal_id, GQuark detail,
                               bool may_be_blocked);
// Goes from the last match to the first, and returns how many there were.
guint disconnect_matches(Instance instance, const Criteria& criteria);

}  // namespace gsig
