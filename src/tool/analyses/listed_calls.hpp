// Which callees a trace and the list of unused handlers show.
#pragma once

#include "tool/analyses/filter.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

// Whether it passes the filter, and is more than the plumbing of a library. It has been resolved.
[[nodiscard]] bool is_listed(const Call& call, const Filter& filter);

}  // namespace gsig::tool
