#include "tool/findings/advice.hpp"
#include "tool/findings/data_use.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::disconnect_while_running {
namespace {

// GLib guards its own handlers in other ways, as in a GCancellable's source.
bool is_glibs_own(const Finding& finding) {
  const std::vector<const Frame*> connected = finding.place("connected").stack->frames();
  return finding.callback != nullptr && finding.callback->frame->author == Author::glib &&
         !connected.empty() && connected.front()->author == Author::glib;
}

bool explain(const Observation& seen, Finding& finding) {
  if (seen.facts.has("is_receiver")) {
    // The closures of Vala and Rust own their receivers.
    if (const Api api = api_of(finding); api != Api::glibmm && api != Api::gsignal_hpp)
      return false;
    if (data_use(seen) != ArgumentUse::dereferenced)
      finding.severity = Severity::warning;
  }
  finding.message =
      fmt::format("{} was disconnected from {} by {} while {} was inside it",
                  finding.callback_name(), finding.signal->label(),
                  finding.place("disconnected").thread(), finding.place("running").thread());
  finding.fix =
      advise(finding, {.c = "Free the handler's data in a destroy notifier, given to "
                            "g_signal_connect_data(), or use "
                            "gsignal_handler_disconnect_and_wait().",
                       .glibmm = "Stop the thread that emits before the receiver goes, or let the "
                                 "slot own its receiver in a std::shared_ptr.",
                       .gsignal_hpp = "Connect with gsig::connect_waiting(), whose end waits for "
                                      "the call, or with the option `.owner`."});
  return !is_glibs_own(finding);
}

}  // namespace

constinit const Kind kKind{
    .name = "disconnect-while-running",
    .summary = "A handler is disconnected while another thread is inside it",
    .investigate = investigate_data_use,
    .explain = explain,
};

}  // namespace gsig::tool::findings::disconnect_while_running
