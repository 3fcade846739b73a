// The profile's two tables.
#pragma once

#include "tool/analyses/costs.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool {

void print_profile(Report& report, const Costs& costs, std::size_t top);

}  // namespace gsig::tool
