#include "tool/analyses/costs.hpp"
#include "tool/render/json.hpp"
#include "tool/render/json_parts.hpp"

namespace gsig::tool {
namespace json {
namespace {

Json with_times(Json json, const Cost& cost) {
  json["calls"] = cost.calls;
  json["total_ns"] = cost.total;
  json["self_ns"] = cost.self;
  json["slowest_ns"] = cost.slowest;
  json["waiting_ns"] = cost.waiting;
  json["unfinished"] = cost.unfinished;
  return json;
}

Json of_signal_cost(const SignalCost& cost) {
  Json json = about(*cost.signal, nullptr);
  json["emissions"] = cost.emissions;
  json["unheard"] = cost.unheard;
  return with_times(std::move(json), cost);
}

Json of_handler_cost(const HandlerCost& cost) {
  Json json = about(*cost.signal, cost.callback);
  json["kind"] = name_of(cost.kind);
  return with_times(std::move(json), cost);
}

Json of_trigger(const decltype(Costs::triggers)::value_type& link) {
  return {{"from", link.first.first}, {"to", link.first.second}, {"emissions", link.second}};
}

}  // namespace
}  // namespace json

std::string profile_json(const Costs& costs, const Coverage& coverage) {
  json::Json members;
  members["signals"] = json::array_of(costs.signals, json::of_signal_cost);
  members["handlers"] = json::array_of(costs.handlers, json::of_handler_cost);
  members["triggers"] = json::array_of(costs.triggers, json::of_trigger);
  return json::document(std::move(members), coverage);
}

}  // namespace gsig::tool
