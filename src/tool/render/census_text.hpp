// The table of one census.
#pragma once

#include "tool/analyses/census.hpp"
#include "tool/analyses/coverage.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool {

// Prints the latest. `lines` are those that it has.
void print_census(Report& report, const Census& census, std::span<const Population* const> lines,
                  std::size_t top);
// The part of that below its heading. A table that looks back tells of each line's whole history.
void print_census_table(Report& report, std::span<const Population* const> lines, std::size_t top,
                        bool has_changes, bool looks_back);
// Notes the frames that a table of these lines shows.
void show_lines(Coverage& coverage, std::span<const Population* const> lines);

}  // namespace gsig::tool
