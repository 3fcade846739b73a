// Finds the <signal> element behind a connection that GtkBuilder has made.
//
// The process keeps no trace of it, and a template comes from a resource. So this searches the
// sources around the callback's, for an element with both the signal's name and the handler's.
#pragma once

#include "tool/model/recording.hpp"

namespace gsig::tool {

// Adds a place with the role `declared` for each element, up to a few. The names of the observation
// have been resolved.
void add_builder_places(Observation& seen, Recording& recording);

}  // namespace gsig::tool
