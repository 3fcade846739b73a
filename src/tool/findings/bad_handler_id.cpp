#include <algorithm>

#include "protocol/type_names.hpp"
#include "tool/findings/advice.hpp"

namespace gsig::tool::findings::bad_handler_id {
namespace {

// In the words of a fix, {0} asks whether an id is connected, {1} connects, and {2} is a whole
// sentence on disconnecting only once.
struct Fault {
  std::string_view reason;
  const char* story;
  const char* fix;
};

constexpr const char* kForgetTheId = "Zero the stored id when that happens, or ask {0} first.";

constexpr std::array kFaults{
    Fault{"other-instance", "on another instance than its own",
          "Use the instance that the handler was connected to. The handler is still connected."},
    Fault{"disconnected", "after it had already been disconnected", "{2}"},
    Fault{"disconnected-by-match", "after it had already been disconnected by its function or data",
          "Disconnect it in one way only, or zero the stored id after the first."},
    Fault{"closure-invalidated", "after it had gone because its closure was invalidated",
          kForgetTheId},
    Fault{"object-disposed", "after it had gone with the object given to g_signal_connect_object()",
          "Leave the disconnect to that object's end, or ask {0} first."},
    Fault{"instance-disposed", "after it had gone when its instance was disposed", kForgetTheId},
    Fault{"removed-long-ago", "after it had been removed, too long ago to say where", "{2}"},
    Fault{"never-issued", "but no connection has had that id",
          "Pass the id that {1} returned. This one may be uninitialized, or the id "
          "of a signal or a source."},
    Fault{"zero", "but 0 is the id of no handler",
          "Store the id that {1} returns, and make the call only while it is set."},
    Fault{"not-blocked", "but it is not blocked",
          "Unblock it only once for each block, on every path."},
};

std::string word_fix(const Fault& fault, Api api) {
  const Advice ask{.c = "g_signal_handler_is_connected()",
                   .python = "handler_is_connected()",
                   .javascript = "GObject.signal_handler_is_connected()",
                   .vala = "SignalHandler.is_connected()",
                   .glibmm = "sigc::connection::connected()",
                   .other = "whether it is connected"};
  const Advice connect{.c = "g_signal_connect()", .other = "connect()"};
  const Advice once{
      .c = "Use g_clear_signal_handler() wherever it is disconnected. That zeroes the stored id, "
           "so that a later call does nothing.",
      .python =
          "Set the stored id to None after disconnect(), and disconnect only if it is not None.",
      .javascript =
          "Set the stored id to 0 after disconnect(), and disconnect only if it is not 0.",
      .glibmm =
          "Keep the sigc::connection and call its disconnect(), which does nothing the second "
          "time.",
      .gsignal_hpp = "Leave the disconnect to the gsig::Connection, which does it only once.",
      .rust = "Keep the SignalHandlerId in an Option, and take() it to disconnect.",
      .other = "Zero the stored id when you disconnect, and disconnect only if it is not zero."};
  return fmt::format(fmt::runtime(fault.fix), ask.in(api), connect.in(api), once.in(api));
}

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
    finding.message +=
        fmt::format(": it belongs to {} {:#x}, not {} {:#x}", readable_type(finding.signal->type),
                    owner, readable_type(used_on_type), used_on);
  finding.fix = word_fix(*fault, api_of(finding, finding.places.front().role));
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "bad-handler-id",
    .summary = "An id is used on the wrong instance, or after its handler has gone",
    .explain = explain,
};

}  // namespace gsig::tool::findings::bad_handler_id
