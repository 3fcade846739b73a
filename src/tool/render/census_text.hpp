// The table of one census.
#pragma once

#include "tool/analyses/census.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool {

// Prints the latest. `lines` are those that it has.
void print_census(Report& report, const Census& census, std::span<const Population* const> lines,
                  std::size_t top);

}  // namespace gsig::tool
