#include "tool/render/coverage_text.hpp"

namespace gsig::tool {
namespace {

constexpr std::size_t kLibrariesShown = 8;

}  // namespace

void print_undescribed(Report& report, const Coverage& coverage, record::Mode mode) {
  if (coverage.undescribed.empty())
    return;
  std::vector<Row> rows;
  for (const Library* library : coverage.undescribed) {
    if (rows.size() == kLibrariesShown) {
      rows.push_back({fmt::format("and {} more", coverage.undescribed.size() - rows.size())});
      break;
    }
    rows.push_back(
        {library->path, library->build_id.empty() ? "" : "build id " + library->build_id});
  }
  report
      .heading(
          mode == record::Mode::check
              ? "debug information is missing, so lines are unknown and signatures unchecked in"
              : "debug information is missing, so lines are unknown in")
      .table(rows)
      .paragraph(
          "To get it: build with -g, install the -dbgsym or -debuginfo package, or set "
          "DEBUGINFOD_URLS. A run that was kept with --save can be named later, by gsignal "
          "report.");
}

void print_what_was_checked(Report& report, const Coverage& coverage) {
  report.heading(fmt::format("checked {}, {} and {}", count_of(coverage.processes, "process"),
                             count_of(coverage.connections, "connection"),
                             count_of(coverage.emissions, "emission")));
}

}  // namespace gsig::tool
