// Which signal triggers which, for Graphviz.
#pragma once

#include "tool/analyses/costs.hpp"

namespace gsig::tool {

// Shows the costliest `most_signals` of those that trigger or are triggered.
[[nodiscard]] std::string draw_graph(const Costs& costs, std::size_t most_signals);

}  // namespace gsig::tool
