// A tree of a trace's many events takes nlohmann seconds to build. So each is a line of text, made
// of parts that are converted once.

#include <array>
#include <map>

#include "tool/render/json.hpp"
#include "tool/render/json_parts.hpp"

namespace gsig::tool {
namespace json {
namespace {

class TraceEvents {
 public:
  [[nodiscard]] std::string text_of(const TraceEvent& event) {
    constexpr std::array kNames{"emission", "call", "skip", "result", "gap"};
    std::string text = fmt::format(R"({{"event":"{}")", kNames[static_cast<int>(event.kind)]);
    if (event.kind == TraceKind::gap)
      return text + fmt::format(R"(,"dropped":{}}})", event.dropped);
    text += fmt::format(R"(,"emission":{},"time_ns":{})", event.emission, event.time);
    if (event.kind == TraceKind::emission)
      text += fmt::format(R"(,"instance":"{:#x}","process":{},"thread":{})", event.instance,
                          event.process->id, event.thread_id);
    if (event.outer != 0)
      text += fmt::format(R"(,"within":{})", event.outer);
    if (!event.values.empty() && !event.values.front().empty())
      text += R"(,"values":)" + compact(event.values);
    return text + names_of(event) + "}";
  }

 private:
  // The members that many events have in common, each after a comma.
  const std::string& names_of(const TraceEvent& event) {
    const Call call = event.callee.empty() ? Call{} : event.callee.front();
    const Reason& reason = event.reason;
    const auto [names, is_new] =
        names_.try_emplace({event.kind,
                            call.kind,
                            reason.miss,
                            {event.signal, event.emitter, call.signal, call.callback,
                             call.connected, reason.stopper, reason.cause}});
    if (!is_new)
      return names->second;
    Json json = event.kind == TraceKind::emission ? about(*event.signal, nullptr) : Json::object();
    if (event.emitter != nullptr)
      json["emitted"] = of_site(*event.emitter);
    if (call.callback != nullptr)
      json.update(of_call(call));
    if (event.kind == TraceKind::skip)
      json.update(of_reason(reason));
    const std::string text = compact(json);
    return names->second = json.empty() ? "" : "," + text.substr(1, text.size() - 2);
  }

  std::map<std::tuple<TraceKind, LevelKind, Miss, std::array<const void*, 7>>, std::string> names_;
};

}  // namespace
}  // namespace json

std::string trace_json(const Recording& recording, const Coverage& coverage) {
  json::TraceEvents events;
  std::string lines;
  for (const TraceEvent& event : recording.trace_events) {
    lines.append(lines.empty() ? "\n    " : ",\n    ").append(events.text_of(event));
  }
  json::Json members;
  members["events"] = json::Json::array();
  members["events_dropped"] = recording.trace_events_dropped;
  members["events_before"] = recording.trace_events_forgotten;
  std::string document = json::document(std::move(members), coverage);
  return document.insert(document.find('[') + 1, lines.empty() ? "" : lines + "\n  ");
}

}  // namespace gsig::tool
