#include "tool/render/miss_text.hpp"

#include <array>

namespace gsig::tool {

const char* name_of(Miss miss) {
  constexpr std::array kNames{"called",         "blocked",      "stopped",      "accumulator",
                              "other-detail",   "restarted",    "disconnected", "never-emitted",
                              "connected-late", "instance-died"};
  static_assert(kNames.size() == static_cast<std::size_t>(Miss::instance_died) + 1);
  return kNames[static_cast<std::size_t>(miss)];
}

std::string words_for(const Reason& reason) {
  const std::string at = reason.cause != nullptr ? " at " + reason.cause->label() : "";
  const auto stopper = [&](const char* word) {
    return reason.stopper != nullptr ? word + words_for(*reason.stopper) : "";
  };
  switch (reason.miss) {
    case Miss::blocked:
      return "blocked" + at;
    case Miss::stopped:
      return "the emission was stopped" + stopper(" by ") + at;
    case Miss::accumulated:
      return "the emission was stopped by the result" + stopper(" of ");
    case Miss::other_detail:
      return reason.emitted == nullptr || reason.emitted->detail.empty()
                 ? "emitted without its detail"
                 : "emitted with another detail, " + reason.emitted->detail;
    case Miss::restarted:
      return "left to the emission that is running, which starts over";
    case Miss::disconnected:
      return at.empty() ? "disconnected before its turn"
                        : "disconnected before the signal came" + at;
    case Miss::never_emitted:
      return "the signal never came" + (at.empty() ? "" : " before the instance died" + at);
    case Miss::connected_late:
      return "connected after the last emission";
    case Miss::instance_died:
      return "the instance died first" + at;
    case Miss::none:
      break;
  }
  return "called";
}

std::string words_for(const Callback& callback) {
  const std::string name = callback.name();
  const std::string location = callback.location();
  return location != name ? fmt::format("{} ({})", name, location) : name;
}

std::string words_for(const Call& call) {
  const std::string callback = words_for(*call.callback);
  if (call.kind == LevelKind::class_handler)
    return callback + ", the class handler";
  if (call.kind == LevelKind::hook)
    return callback + ", an emission hook";
  const Frame* site = call.connected != nullptr ? call.connected->site() : nullptr;
  return site != nullptr ? callback + ", connected at " + site->location() : callback;
}

}  // namespace gsig::tool
