// Which calls were made within which, with their times, for all processes together.
#pragma once

#include <vector>

#include "tool/analyses/filter.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

struct CallNode {
  std::size_t parent = 0;  // Its place in the list, counted from 1. 0 for an outermost call.
  const CallRow* row = nullptr;
  Nanoseconds self = 0;
};

// A parent comes before its children. A call that the filter leaves out hands its children to the
// call that it was made in.
[[nodiscard]] std::vector<CallNode> call_tree_of(const Recording& recording, const Filter& filter);

}  // namespace gsig::tool
