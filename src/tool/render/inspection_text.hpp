// What `gsignal inspect` prints of one moment.
#pragma once

#include "tool/render/census_text.hpp"

namespace gsig::tool {

void print_inspected(Report& report, const Inspection& inspection);
void print_live_handlers(Report& report, const Inspection& inspection,
                         std::span<const Cause> causes, std::size_t top);
void print_open_emissions(Report& report, const Recording& recording);

}  // namespace gsig::tool
