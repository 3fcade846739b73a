#include "tool/analyses/census.hpp"
#include "tool/render/json.hpp"
#include "tool/render/json_parts.hpp"

namespace gsig::tool {
namespace json {
namespace {

Json of_change(const Population::Change& change) {
  return {{"census", change.census}, {"live", change.live}};
}

Json of_population(const Population* line) {
  Json json = about(*line->example->signal, line->example->callback);
  json["live"] = line->live;
  json["change"] = line->growth;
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
  members["handlers"] = json::array_of(census.present(), json::of_population);
  members["former_handlers"] = json::array_of(census.former(), json::of_population);
  members["series"] = json::array_of(census.totals(), json::of_total);
  members["peak"] = census.peak();
  return json::document(std::move(members), coverage);
}

}  // namespace gsig::tool
