// Gathers the lines of a census by the place that is blamed for them. One call, as of a function
// that builds a menu, may connect dozens of signals and callbacks.
#pragma once

#include <span>

#include "tool/analyses/census.hpp"

namespace gsig::tool {

struct Cause {
  const Frame* site = nullptr;  // Null if it is unknown, and then there is one line.
  std::vector<const Population*> lines;
  Tally sum;  // Its streak and growths are those of the line with the most.
};

// `lines` are in that order already.
[[nodiscard]] std::vector<Cause> causes_of(std::span<const Population* const> lines,
                                           CensusOrder order);

}  // namespace gsig::tool
