// The handlers that were never called and the stalls, as people read them.
#pragma once

#include "tool/analyses/coverage.hpp"
#include "tool/analyses/profile_lists.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool {

// Prints those lists that were looked for. Of too many stalls, it prints the longest.
void print_profile_lists(Report& report, const ProfileLists& lists, std::size_t top,
                         Coverage& coverage);

}  // namespace gsig::tool
