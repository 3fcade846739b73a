// Findings, as people read them.
#pragma once

#include "tool/analyses/judge.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool {

void print_finding(Report& report, const Finding& finding, bool names_process);
// What became of a finding after it was printed, if anything did.
void print_sequel(Report& report, const Case& one);
// `has_shown_toolkits` says whether the findings inside toolkits were printed.
void print_summary(Report& report, const CheckResults& results, bool has_checked,
                   bool has_shown_toolkits);

// The rows that say where something happened: the site, and a few of its callers.
void add_place_rows(std::vector<Row>& rows, const Place& place);

}  // namespace gsig::tool
