// Turns a path through the graph into the steps that a user can follow.
#pragma once

#include <vector>

#include "observe/heap/ownership.hpp"

namespace gsig::observe::heap {

// From the captive to the handler's emitter within their component, and back to the captive.
void describe_cycle(const Graph& graph, const std::vector<NodeId>& components,
                    const Ownership::Ways& ways, const Link& link, Leak& leak);
// From the handler's emitter to the captive.
void describe_retention(const Graph& graph, const Ownership::Ways& ways, const Link& link,
                        Leak& leak);

}  // namespace gsig::observe::heap
