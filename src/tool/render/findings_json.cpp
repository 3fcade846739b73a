#include "tool/analyses/judge.hpp"
#include "tool/render/json.hpp"
#include "tool/render/json_parts.hpp"

namespace gsig::tool {
namespace json {
namespace {

Json of_place(const Place& place, const Frame* site) {
  Json json{{"role", place.role}};
  if (place.thread_id != 0)
    json["thread"] = {{"id", place.thread_id}, {"name", place.thread_name}};
  json.update(of_site(*place.stack, site));
  return json;
}

Json of_finding(const Finding& finding) {
  Json json{{"kind", finding.kind->name},
            {"severity", name_of(finding.severity)},
            {"origin", name_of(finding.origin)},
            {"message", finding.message},
            {"fix", finding.fix},
            {"count", finding.count},
            {"process", {{"id", finding.process->id}, {"name", finding.process->program}}}};
  json.update(about(*finding.signal, finding.callback));
  json.update(of_facts(finding.members));
  json["places"] = array_of(
      finding.places, [&](const Place& place) { return of_place(place, finding.site_of(place)); });
  return json;
}

}  // namespace

Json of_results(const CheckResults& results) {
  return {{"findings", array_of(results.findings, of_finding)}, {"suppressed", results.suppressed}};
}

}  // namespace json

std::string findings_json(const CheckResults& results, const Coverage& coverage) {
  return json::document(json::of_results(results), coverage);
}

}  // namespace gsig::tool
