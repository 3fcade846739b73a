#include "tool/analyses/costs.hpp"
#include "tool/analyses/profile_lists.hpp"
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

Json of_unused(const UnusedHandlers& unused) {
  Json json = of_call(unused.handler);
  json.update(of_reason(unused.reason));
  json["handlers"] = unused.handlers;
  json["handlers_called"] = unused.called;
  return json;
}

Json of_stall(const Stall* stall) {
  return {{"process", stall->process->id},
          {"thread", stall->thread_id},
          {"start_ns", stall->start},
          {"duration_ns", stall->duration},
          {"chain", array_of(stall->chain, of_call)},
          {"spent_ns", stall->spent},
          {"nested_loop", stall->has_nested_loop},
          {"unfinished", stall->is_unfinished}};
}

}  // namespace
}  // namespace json

std::string profile_json(const Costs& costs, const ProfileLists& lists, const Coverage& coverage) {
  json::Json members;
  members["signals"] = json::array_of(costs.signals, json::of_signal_cost);
  members["handlers"] = json::array_of(costs.handlers, json::of_handler_cost);
  members["triggers"] = json::array_of(costs.triggers, json::of_trigger);
  if (lists.unused)
    members["unused"] = json::array_of(*lists.unused, json::of_unused);
  if (lists.shortest_stall != 0)
    members["stalls"] = json::array_of(lists.stalls, json::of_stall);
  return json::document(std::move(members), coverage);
}

}  // namespace gsig::tool
