#include "tool/analyses/causes.hpp"
#include "tool/render/json.hpp"
#include "tool/render/json_parts.hpp"

namespace gsig::tool {
namespace json {
namespace {

Json of_change(const Population::Change& change) {
  return {{"census", change.census}, {"live", change.live}};
}

void add_counts(Json& json, const Tally& tally, std::span<const Population* const> lines,
                const Census& census) {
  json["live"] = tally.live;
  json["change"] = tally.growth;
  if (census.beyond())
    json["beyond"] = tally.beyond;
  json["instances"] = count_instances(lines);
}

Json of_cause(const Cause& cause, const Census& census) {
  Json json = cause.site != nullptr ? of_frame(cause.site) : Json::object();
  add_counts(json, cause.sum, cause.lines, census);
  json["rows"] = cause.lines.size();
  return json;
}

Json of_population(const Population* line, const Census& census) {
  Json json = about(*line->example->signal, line->example->callback);
  if (!line->example->data_type.empty())
    json["data_type"] = line->example->data_type;
  add_counts(json, *line, {&line, 1}, census);
  json["peak"] = line->peak;
  json["grew"] = line->growths;
  json["series"] = array_of(line->series, of_change);
  json["connected"] = of_site(*line->example->connected);
  return json;
}

Json of_total(const CensusTotal& total) {
  return {{"time_ns", total.time}, {"live", total.live}, {"change", total.growth}};
}

}  // namespace
}  // namespace json

std::string census_json(const Census& census, const Coverage& coverage) {
  json::Json members;
  const auto of_line = [&](const Population* line) { return json::of_population(line, census); };
  const std::vector<const Population*> lines = census.present();
  members["handlers"] = json::array_of(lines, of_line);
  members["sites"] = json::array_of(causes_of(lines, census.order()),
                                    [&](const Cause& one) { return json::of_cause(one, census); });
  members["former_handlers"] = json::array_of(census.former(), of_line);
  if (const std::optional<std::int64_t> beyond = census.beyond())
    members["beyond"] = *beyond;
  members["series"] = json::array_of(census.totals(), json::of_total);
  members["peak"] = census.peak();
  return json::document(std::move(members), coverage);
}

}  // namespace gsig::tool
