#include <algorithm>

#include "tool/analyses/judge.hpp"
#include "tool/render/page.hpp"
#include "tool/render/page_parts.hpp"

namespace gsig::tool {
namespace page {
namespace {

Json of_place(const Place& place, const Frame* site) {
  const std::string thread = place.thread_id != 0 ? " on " + place.thread() : "";
  return {{"role", place.role},
          {"site", (site != nullptr ? site->label() : "") + thread},
          {"frames", json::array_of(place.stack->frames(), [](const Frame* frame) {
             return Json::array({frame->label(), frame->author == Author::program});
           })}};
}

// A step of a leak's chain: an object, or a handler of the one before it.
Json of_step(const Facts& step, const Finding& finding) {
  const std::string& role = step.text("role");
  const std::string& variable = step.text("variable");
  const SignalName* signal = step.signal("signal");
  const Stack* connected = step.stack("connected");
  if (signal == nullptr || connected == nullptr) {
    const std::string holds =
        variable.empty() ? "holds" : fmt::format("holds, as \"{}\"", variable);
    return {{"link", role == "owned" || role == "omitted" ? "owns"
                     : role == "held"                     ? holds
                                                          : ""},
            {"label", role == "omitted" ? "..." : step.text("type")}};
  }
  const Frame* site = connected->site();
  return {{"link", "has the handler"},
          {"label", signal->name + (signal->detail.empty() ? "" : "::" + signal->detail)},
          {"place", site != nullptr ? "connected in " + site->label() : ""},
          {"is_handler", true},
          {"is_cut", std::any_of(finding.places.begin(), finding.places.end(),
                                 [&](const Place& place) { return place.stack == connected; })}};
}

Json of_finding(const Finding& finding) {
  Texts tags{fmt::format("{} ({})", finding.process->program, finding.process->id)};
  if (finding.count > 1)
    tags.push_back(count_of(finding.count, "time"));
  const std::vector<Facts>& chain = finding.members.groups("chain");
  // The details of a leak are its chain, in words.
  std::vector<Texts> details = chain.empty() ? finding.details : std::vector<Texts>{};
  if (finding.callback != nullptr && finding.shows_callback)
    details.push_back({"callback", finding.callback->name(), finding.callback->location()});
  return {
      {"kind", finding.kind->name},
      {"severity", name_of(finding.severity)},
      {"tags", tags},
      {"message", finding.message},
      {"chain", json::array_of(chain, [&](const Facts& step) { return of_step(step, finding); })},
      {"details", details},
      {"places",
       json::array_of(finding.places,
                      [&](const Place& place) { return of_place(place, finding.site_of(place)); })},
      {"fix", finding.fix}};
}

// Errors come first.
Json findings_of(const CheckResults& results, Origin origin) {
  Json findings = Json::array();
  for (const Severity severity : {Severity::error, Severity::warning}) {
    for (const Finding& finding : results.findings) {
      if (finding.origin == origin && finding.severity == severity)
        findings.push_back(of_finding(finding));
    }
  }
  return findings;
}

}  // namespace
}  // namespace page

std::string check_page(const Recording& recording, const CheckResults& results,
                       const Coverage& coverage) {
  const page::Json own = page::findings_of(results, Origin::program);
  std::string title = own.empty() ? "No findings" : count_of(own.size(), "finding");
  if (results.suppressed != 0)
    title += fmt::format(", {} suppressed", results.suppressed);
  page::Json sections = page::Json::array();
  sections.push_back({{"type", "findings"}, {"title", title}, {"findings", own}});
  if (const page::Json others = page::findings_of(results, Origin::toolkit); !others.empty())
    sections.push_back({{"type", "findings"},
                        {"title", fmt::format("{} inside a toolkit", others.size())},
                        {"findings", others}});
  return page::whole("check", recording, coverage, std::move(sections));
}

}  // namespace gsig::tool
