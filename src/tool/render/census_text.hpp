// The table of one census.
#pragma once

#include "tool/analyses/causes.hpp"
#include "tool/analyses/coverage.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool {

// Prints the latest. `causes` are those of the lines to show.
void print_census(Report& report, const Census& census, std::span<const Cause> causes,
                  std::size_t top);
// The table alone, without changes.
void print_census_table(Report& report, std::span<const Cause> causes, std::size_t top);
// Notes the frames that a table of these shows.
void show_causes(Coverage& coverage, std::span<const Cause> causes, std::size_t top);

}  // namespace gsig::tool
