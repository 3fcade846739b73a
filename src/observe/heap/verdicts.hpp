// From the graph to leaks. One leak is one Leak, however many objects and handlers follow from it.
#pragma once

#include <vector>

#include "observe/heap/ownership.hpp"

namespace gsig::observe::heap {

// Cycles and retentions. It marks the handlers that they explain.
[[nodiscard]] std::vector<Leak> find_held_objects(const Graph& graph, const Ownership& ownership,
                                                  Marks& is_explained);

// Among the other handlers.
[[nodiscard]] std::vector<Leak> find_piles(const Graph& graph, const Ownership& ownership,
                                           const Marks& is_explained);

}  // namespace gsig::observe::heap
