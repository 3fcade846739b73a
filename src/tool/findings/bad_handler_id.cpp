#include <algorithm>

#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::bad_handler_id {
namespace {

struct Fault {
  std::string_view reason;
  const char* story;
  const char* fix;
};

constexpr const char* kForgetTheId =
    "Zero the stored id when that happens, or ask g_signal_handler_is_connected() first.";
constexpr const char* kClearTheId =
    "Use g_clear_signal_handler() wherever it is disconnected. That zeroes the stored id, so that "
    "a later call does nothing.";

constexpr std::array kFaults{
    Fault{"other-instance", "on another instance than its own",
          "Pass the instance that the handler was connected to. The handler is still connected."},
    Fault{"disconnected", "after it had already been disconnected", kClearTheId},
    Fault{"disconnected-by-match", "after it had already been disconnected by its function or data",
          "Disconnect it in one way only, or zero the stored id after the first."},
    Fault{"closure-invalidated", "after it had gone because its closure was invalidated",
          kForgetTheId},
    Fault{"object-disposed", "after it had gone with the object given to g_signal_connect_object()",
          "Leave the disconnect to g_signal_connect_object(), or ask "
          "g_signal_handler_is_connected() first."},
    Fault{"instance-disposed", "after it had gone when its instance was disposed", kForgetTheId},
    Fault{"removed-long-ago", "after it had been removed, too long ago to say where", kClearTheId},
    Fault{"never-issued", "but no connection has had that id",
          "Pass the id that g_signal_connect() returned. This one may be uninitialized, or the id "
          "of a signal or a source."},
};

bool explain(const Observation& seen, Finding& finding) {
  const std::string& reason = seen.facts.text("reason");
  const auto* fault = std::find_if(kFaults.begin(), kFaults.end(),
                                   [&](const Fault& other) { return other.reason == reason; });
  if (fault == kFaults.end() || finding.places.empty())
    return false;
  const std::uint64_t owner = seen.facts.number("instance");
  const std::uint64_t used_on = seen.facts.number("used_on");
  const std::string& used_on_type = seen.facts.text("used_on_type");
  finding.distinction = reason;
  finding.members.set("reason", reason)
      .set("used_on", hex(used_on))
      .set("used_on_type", used_on_type);
  finding.message = fmt::format("handler {} of {} was {} {}", seen.facts.number("handler_id"),
                                finding.signal->label(), finding.places.front().role, fault->story);
  if (used_on != owner)
    finding.message += fmt::format(": it belongs to {} {:#x}, not {} {:#x}", finding.signal->type,
                                   owner, used_on_type, used_on);
  finding.fix = fault->fix;
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "bad-handler-id",
    .summary = "An id is used on the wrong instance, or after its handler has gone",
    .explain = explain,
};

}  // namespace gsig::tool::findings::bad_handler_id
