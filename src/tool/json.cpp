#include "tool/json.hpp"

#include <nlohmann/json.hpp>

#include "tool/text.hpp"

namespace gsig::tool {
namespace {

using Json = nlohmann::ordered_json;

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

std::string document(const Json& members, const Warnings& warnings) {
  Json json{{"version", 1}};
  json.update(members);
  json["warnings"] = warnings;
  return dump(json, 2) + "\n";
}

template <typename Items, typename Convert>
Json array_of(const Items& items, Convert convert) {
  Json array = Json::array();
  for (const auto& item : items) {
    array.push_back(convert(item));
  }
  return array;
}

void set_if_known(Json& json, const char* name, const std::string& text) {
  if (!text.empty())
    json[name] = text;
}

Json of_frame(const Frame& frame) {
  Json json = Json::object();
  set_if_known(json, "function", frame.function);
  if (!frame.file.empty()) {
    json["file"] = frame.file;
    json["line"] = frame.line;
  }
  if (!frame.library.empty()) {
    json["library"] = frame.library;
    json["offset"] = hex(frame.offset);
  }
  return json;
}

Json of_stack(const Stack& stack) {
  Json json = stack.site() != nullptr ? of_frame(*stack.site()) : Json::object();
  json["stack"] = array_of(stack.frames, of_frame);
  return json;
}

// The members that say which signal and which callback something is about.
Json about(const SignalName& signal, const std::optional<Callback>& callback) {
  Json json{{"type", signal.type}};
  set_if_known(json, "signal", signal.name);
  set_if_known(json, "detail", signal.detail);
  if (callback) {
    json["callback"] = of_frame(callback->frame);
    set_if_known(json["callback"], "binding", callback->binding);
  }
  return json;
}

Json of_place(const Place& place) {
  Json json{{"role", place.role}};
  if (place.thread_id != 0)
    json["thread"] = {{"id", place.thread_id}, {"name", place.thread_name}};
  json.update(of_stack(place.stack));
  return json;
}

Json of_step(const CycleStep& step) {
  Json json = about(step.signal, step.callback);
  json["instance"] = step.instance;
  return json;
}

Json of_finding(const Finding& finding) {
  Json json{{"kind", finding.kind},
            {"message", finding.message},
            {"fix", finding.fix},
            {"count", finding.count},
            {"process", {{"id", finding.process_id}, {"name", finding.program}}}};
  json.update(about(finding.signal, finding.callback));
  for (const Fact& fact : finding.facts) {
    std::visit([&](const auto& value) { json[fact.name] = value; }, fact.value);
  }
  if (!finding.cycle.empty())
    json["cycle"] = array_of(finding.cycle, of_step);
  json["places"] = array_of(finding.places, of_place);
  return json;
}

Json with_times(Json json, const Times& times) {
  json["calls"] = times.calls;
  json["total_ns"] = times.total;
  json["self_ns"] = times.self;
  json["slowest_ns"] = times.slowest;
  return json;
}

Json of_signal_cost(const SignalCost& cost) {
  Json json = about(cost.signal, std::nullopt);
  json["emissions"] = cost.emissions;
  json["unheard"] = cost.unheard;
  return with_times(json, cost);
}

Json of_handler_cost(const HandlerCost& cost) {
  Json json = about(cost.signal, cost.callback);
  json["kind"] = cost.kind;
  return with_times(json, cost);
}

Json of_trigger(const decltype(Costs::triggers)::value_type& link) {
  return {{"from", link.first.first}, {"to", link.first.second}, {"emissions", link.second}};
}

Json of_population(const Population* group) {
  Json json = about(group->signal, group->callback);
  json["live"] = group->live;
  json["change"] = group->growth;
  json["connected"] = of_stack(group->connected);
  return json;
}

}  // namespace

std::string findings_json(const std::vector<Finding>& findings, const Warnings& warnings,
                          std::size_t suppressed) {
  return document({{"findings", array_of(findings, of_finding)}, {"suppressed", suppressed}},
                  warnings);
}

std::string profile_json(const Costs& costs, const Warnings& warnings) {
  return document({{"signals", array_of(costs.signals, of_signal_cost)},
                   {"handlers", array_of(costs.handlers, of_handler_cost)},
                   {"triggers", array_of(costs.triggers, of_trigger)}},
                  warnings);
}

std::string census_json(const std::vector<const Population*>& groups, const Warnings& warnings) {
  return document({{"handlers", array_of(groups, of_population)}}, warnings);
}

std::string json_string(const std::string& text) { return dump(text, -1); }

}  // namespace gsig::tool
