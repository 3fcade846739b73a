// What a run observed and what it could not name, as people read it.
#pragma once

#include "tool/analyses/coverage.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool {

// Which debug information is missing, and how to get it. Nothing if none is.
void print_undescribed(Report& report, const Coverage& coverage, record::Mode mode);
void print_what_was_checked(Report& report, const Coverage& coverage);

}  // namespace gsig::tool
