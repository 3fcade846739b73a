#include "tool/analyses/census.hpp"
#include "tool/analyses/costs.hpp"
#include "tool/analyses/judge.hpp"
#include "tool/render/json.hpp"
#include "tool/render/json_parts.hpp"

namespace gsig::tool {
namespace json {
namespace {

Json of_inspected(const Process* process) {
  return {{"id", process->id},
          {"name", process->program},
          {"connections", process->connections},
          {"emissions", process->emissions}};
}

Json of_live_line(const Population* line) {
  Json json = about(*line->example->signal, line->example->callback);
  json["live"] = line->live;
  json["connected"] = of_site(*line->example->connected);
  return json;
}

Json of_open_level(const OpenLevel& level) {
  Json json{{"kind", name_of(level.kind)}};
  json.update(about(*level.signal, level.callback));
  json["instance"] = hex(level.instance);
  if (level.connected != nullptr) {
    json["handler_id"] = level.handler_id;
    json["connected"] = of_site(*level.connected);
  }
  if (level.elapsed != 0)
    json["elapsed_ns"] = level.elapsed;
  return json;
}

Json of_open_thread(const OpenThread& thread) {
  return {{"id", thread.id},
          {"name", thread.name},
          {"process", thread.process->id},
          {"depth", thread.depth},
          {"levels", array_of(thread.levels, of_open_level)}};
}

}  // namespace
}  // namespace json

std::string inspection_json(const Recording& recording, const Census& census,
                            const CheckResults& leaks, const Coverage& coverage) {
  const Inspection& inspection = recording.inspection;
  json::Json members;
  members["processes"] = json::array_of(inspection.processes, json::of_inspected);
  if (inspection.is_since_mark)
    members["mark_age_ns"] = inspection.mark_age;
  members["handlers"] = json::array_of(census.present(), json::of_live_line);
  members["threads"] = json::array_of(recording.open_threads, json::of_open_thread);
  if (inspection.has_sought_leaks)
    members.update(json::of_results(leaks));
  return json::document(std::move(members), coverage);
}

}  // namespace gsig::tool
