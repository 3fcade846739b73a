#include "tool/findings/advice.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::cancellable_deadlock {
namespace {

bool explain(const Observation& seen, Finding& finding) {
  const std::string& function = seen.facts.text("function");
  finding.members.set("function", function);
  finding.message = fmt::format("{}() waits for {} to end, but is called from its handler {}",
                                function, finding.signal->label(), finding.callback_name());
  const auto later = [](const char* idle) {
    return fmt::format("Make the call once the handler has returned, for example from {}.", idle);
  };
  finding.fix = advise(finding,
                       {.c = later("g_idle_add()"),
                        .python = later("GLib.idle_add()"),
                        .javascript = later("GLib.idle_add()"),
                        .vala = later("Idle.add()"),
                        .glibmm = later("Glib::signal_idle()"),
                        .rust = later("glib::idle_add_once()"),
                        .other = later("an idle source")},
                       "called");
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "cancellable-deadlock",
    .summary = "A GCancellable is disconnected or reset under its own handler",
    .explain = explain,
};

}  // namespace gsig::tool::findings::cancellable_deadlock
