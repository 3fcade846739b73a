// The strongly connected components of the dead part of the graph. Each cycle lies within one.
#pragma once

#include <vector>

#include "observe/heap/ownership.hpp"

namespace gsig::observe::heap {

// For each node that a dead handler leads to, one node of its component. Any other node stands for
// itself. Crowded handlers are left out, or all that one emitter holds would be one component.
[[nodiscard]] std::vector<NodeId> find_components(const Graph& graph, const Ownership& ownership);

}  // namespace gsig::observe::heap
