#include "tool/render/json_parts.hpp"

#include "tool/analyses/costs.hpp"
#include "tool/render/json.hpp"
#include "tool/render/miss_text.hpp"

namespace gsig::tool {
namespace json {
namespace {

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

void set_if_known(Json& json, const char* name, const std::string& text) {
  if (!text.empty())
    json[name] = text;
}

Json of_library(const Library* library) {
  Json json{{"library", library->path}};
  set_if_known(json, "build_id", library->build_id);
  return json;
}

Json of_code(Code code) {
  if (code.library == nullptr || code.library->path.empty())
    return Json::object();
  Json json = of_library(code.library);
  json["offset"] = hex(code.offset);
  return json;
}

Json of_callback(const Callback& callback) {
  Json json = of_frame(callback.frame);
  set_if_known(json, "binding", callback.binding);
  return json;
}

struct AddFact {
  void operator()(const auto& plain) const { json[name] = plain; }
  void operator()(Code code) const { json[name] = of_code(code); }
  void operator()(SignalName* signal) const { json.update(about(*signal, nullptr)); }
  void operator()(Callback* callback) const { json[name] = of_callback(*callback); }
  void operator()(Stack* stack) const { json[name] = of_site(*stack); }
  void operator()(const std::vector<Facts>& groups) const {
    json[name] = array_of(groups, of_facts);
  }

  Json& json;
  const std::string& name;
};

}  // namespace

std::string document(Json members, const Coverage& coverage) {
  Json json{{"version", 1}};
  for (const auto& member : members.items()) {
    json[member.key()] = std::move(member.value());
  }
  json["checked"] = {{"processes", coverage.processes},
                     {"connections", coverage.connections},
                     {"emissions", coverage.emissions},
                     {"complete", coverage.is_whole}};
  json["missing_debug_information"] = array_of(coverage.undescribed, of_library);
  json["warnings"] = coverage.warnings;
  return dump(json, 2) + "\n";
}

std::string compact(const Json& json) { return dump(json, -1); }

Json of_frame(const Frame* frame) {
  Json json = Json::object();
  set_if_known(json, "function", frame->function);
  if (!frame->file.empty()) {
    json["file"] = frame->file;
    json["line"] = frame->line;
  }
  json.update(of_code(frame->code));
  return json;
}

Json of_site(const Stack& stack, const Frame* site) {
  site = site != nullptr ? site : stack.site();
  Json json = site != nullptr ? of_frame(site) : Json::object();
  json["stack"] = array_of(stack.frames(), of_frame);
  return json;
}

Json about(const SignalName& signal, const Callback* callback) {
  Json json{{"type", signal.type}};
  set_if_known(json, "signal", signal.name);
  set_if_known(json, "detail", signal.detail);
  if (callback != nullptr)
    json["callback"] = of_callback(*callback);
  return json;
}

namespace {

// Without the stack, which a long list would repeat in each row.
Json of_blamed(const Stack& stack) {
  return stack.site() != nullptr ? of_frame(stack.site()) : Json::object();
}

}  // namespace

Json of_call(const Call& call) {
  Json json = about(*call.signal, call.callback);
  json["kind"] = name_of(call.kind);
  if (call.connected != nullptr)
    json["connected"] = of_blamed(*call.connected);
  return json;
}

Json of_reason(const Reason& reason) {
  Json json{{"reason", name_of(reason.miss)}};
  if (reason.stopper != nullptr)
    json["stopped_by"] = of_callback(*reason.stopper);
  if (reason.cause != nullptr)
    json["at"] = of_blamed(*reason.cause);
  if (reason.emitted != nullptr)
    json["emitted_detail"] = reason.emitted->detail;
  return json;
}

Json of_facts(const Facts& facts) {
  Json json = Json::object();
  for (const Fact& fact : facts.all) {
    std::visit(AddFact{json, fact.name}, fact.value);
  }
  return json;
}

}  // namespace json

std::string json_string(const std::string& text) { return json::compact(text); }

}  // namespace gsig::tool
