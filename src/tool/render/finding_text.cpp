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

void add_site_rows(std::vector<Row>& rows, const Place& place, const Frame* site) {
  std::string role = place.role;
  if (place.thread_id != 0)
    rows.push_back({std::exchange(role, "  in"), place.thread()});
  if (site == nullptr)
    return;
  rows.push_back(row_of(role, *site));
  if (const Frame* actor = place.stack->actor(); actor != nullptr && actor != site)
    rows.push_back(row_of("  through", *actor));
  std::size_t callers = place.thread_id != 0 ? kCallersShownForAThread : kCallersShown;
  std::set<std::string> seen{site->label()};
  const std::vector<const Frame*> frames = place.stack->frames();
  for (const Frame* frame :
       std::span{std::find(frames.begin(), frames.end(), site), frames.end()}) {
    // Such as the main() that Rust puts below the user's.
    const bool is_generated =
        frame->file.empty() && !site->file.empty() && frame->code.library == site->code.library;
    if (callers > 0 && frame->author == site->author && !frame->function.empty() && !is_generated &&
        seen.insert(frame->label()).second) {
      rows.push_back(row_of("  from", *frame));
      --callers;
    }
  }
  if (site != place.stack->site())
    rows.push_back(row_of("  under", *place.stack->site()));
}

// Among warnings, the errors are easily missed.
void list_errors_first(Report& report, std::vector<const Finding*> findings) {
  std::stable_sort(findings.begin(), findings.end(),
                   [](const Finding* a, const Finding* b) { return a->severity < b->severity; });
  std::vector<Row> rows;
  for (const Finding* finding : findings) {
    const Frame* site = finding->site();
    rows.push_back({name_of(finding->severity), finding->kind->name, finding->signal->label(),
                    site != nullptr ? site->location() : ""});
  }
  report.table(rows);
}

}  // namespace

void add_place_rows(std::vector<Row>& rows, const Place& place) {
  add_site_rows(rows, place, place.stack->site());
}

void print_finding(Report& report, const Finding& finding, bool names_process) {
  std::vector<Row> rows;
  if (names_process)
    rows.push_back({"process", finding.process->program, std::to_string(finding.process->id)});
  if (const std::string& name = finding.members.text("instance_name"); !name.empty())
    rows.push_back({"instance", fmt::format("\"{}\"", name), finding.signal->type});
  if (finding.callback != nullptr && finding.shows_callback)
    rows.push_back(row_of("callback", finding.callback->name(), finding.callback->location()));
  std::set<std::string> seen;
  for (const Place& place : finding.places) {
    if (seen.insert(place.role + place.stack->label()).second)
      add_site_rows(rows, place, finding.site_of(place));
  }
  std::string fix = finding.fix;
  if (!fix.empty())
    fix.front() = static_cast<char>(std::tolower(fix.front()));
  const std::string message =
      fmt::format("{}{}{}", finding.origin == Origin::toolkit ? "inside a toolkit: " : "",
                  finding.severity == Severity::warning ? "warning: " : "", finding.message);
  report.heading(message, finding.kind->name).table(finding.details).table(rows);
  report.paragraph("To fix: " + fix);
}

void print_sequel(Report& report, const Case& one) {
  const Finding finding = one.current();
  std::string subject = "the finding for " + finding.signal->label();
  if (const Frame* site = one.first.site())
    subject += " at " + site->location();
  if (finding.count == 0)
    report.heading(subject + " is withdrawn: the handler can be called after all");
  if (finding.count > 1)
    report.heading(fmt::format("{} came up {}", subject, count_of(finding.count, "time")));
  if (finding.kind->grows_by != nullptr && finding.amount > one.first.amount)
    report.heading(
        fmt::format("{} grew to {}", subject, count_of(finding.amount, finding.kind->grows_by)));
}

void print_summary(Report& report, const CheckResults& results, bool has_checked,
                   bool has_shown_toolkits) {
  std::vector<const Finding*> own;
  std::size_t errors = 0;
  for (const Finding& finding : results.findings) {
    if (finding.origin == Origin::program) {
      own.push_back(&finding);
      errors += finding.severity == Severity::error ? 1 : 0;
    }
  }
  const std::size_t warnings = own.size() - errors;
  const char* none = has_checked ? "no findings" : "nothing was checked";
  std::string line = own.empty() ? none : count_of(own.size(), "finding");
  if (warnings != 0)
    line += fmt::format(" ({}, {})", count_of(errors, "error"), count_of(warnings, "warning"));
  if (results.suppressed != 0)
    line += fmt::format(", {} suppressed", results.suppressed);
  if (const std::size_t others = results.findings.size() - own.size(); others != 0)
    line += fmt::format(", and {} inside a toolkit{}", others,
                        has_shown_toolkits ? "" : " (see --show-toolkit)");
  report.heading(line);
  if (errors != 0 && warnings != 0)
    list_errors_first(report, std::move(own));
}

}  // namespace gsig::tool
