#include "tool/render/finding_text.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace gsig::tool {
namespace {

constexpr std::size_t kCallersShown = 2;
constexpr std::size_t kCallersShownForAThread = 8;

Row row_of(const std::string& role, const std::string& name, const std::string& location) {
  return {role, name, location != name ? location : ""};
}

Row row_of(const std::string& role, const Frame& frame) {
  return row_of(role, frame.name(), frame.location());
}

}  // namespace

void add_place_rows(std::vector<Row>& rows, const Place& place) {
  std::string role = place.role;
  if (place.thread_id != 0)
    rows.push_back({std::exchange(role, "  in"), place.thread()});
  const Frame* site = place.stack->site();
  if (site == nullptr)
    return;
  rows.push_back(row_of(role, *site));
  if (const Frame* agent = place.stack->agent())
    rows.push_back(row_of("  through", *agent));
  std::size_t callers = place.thread_id != 0 ? kCallersShownForAThread : kCallersShown;
  std::set<std::string> seen{site->label()};
  const std::vector<const Frame*> frames = place.stack->frames();
  for (const Frame* frame :
       std::span{std::find(frames.begin(), frames.end(), site), frames.end()}) {
    if (callers > 0 && frame->author == site->author && !frame->function.empty() &&
        seen.insert(frame->label()).second) {
      rows.push_back(row_of("  from", *frame));
      --callers;
    }
  }
}

void print_finding(Report& report, const Finding& finding, bool names_process) {
  std::vector<Row> rows;
  if (names_process)
    rows.push_back({"process", finding.process->program, std::to_string(finding.process->id)});
  if (finding.callback != nullptr && finding.shows_callback)
    rows.push_back(row_of("callback", finding.callback->name(), finding.callback->location()));
  std::set<std::string> seen;
  for (const Place& place : finding.places) {
    if (seen.insert(place.role + place.stack->label()).second)
      add_place_rows(rows, place);
  }
  std::string fix = finding.fix;
  if (!fix.empty())
    fix.front() = static_cast<char>(std::tolower(fix.front()));
  const char* severity = finding.severity == Severity::warning ? "warning: " : "";
  report.heading(severity + finding.message, finding.kind->name).table(finding.details).table(rows);
  report.paragraph("To fix: " + fix);
}

void print_sequel(Report& report, const Case& one) {
  const Finding finding = one.current();
  std::string subject = "the finding for " + finding.signal->label();
  for (const Place& place : one.first.places) {
    if (const Frame* site = place.stack->site()) {
      subject += " at " + site->location();
      break;
    }
  }
  if (finding.count == 0)
    report.heading(subject + " is withdrawn: the handler can be called after all");
  if (finding.count > 1)
    report.heading(fmt::format("{} came up {}", subject, count_of(finding.count, "time")));
  if (finding.kind->grows_by != nullptr && finding.amount > one.first.amount)
    report.heading(
        fmt::format("{} grew to {}", subject, count_of(finding.amount, finding.kind->grows_by)));
}

void print_summary(Report& report, const CheckResults& results, bool has_checked) {
  const char* none = has_checked ? "no findings" : "nothing was checked";
  std::string line = results.findings.empty() ? none : count_of(results.findings.size(), "finding");
  if (results.suppressed != 0)
    line += fmt::format(", {} suppressed", results.suppressed);
  report.heading(line);
}

}  // namespace gsig::tool
