#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::disconnect_while_running {
namespace {

// GLib guards its own handlers in other ways, as in a GCancellable's source.
bool is_glibs_own(const Finding& finding) {
  const std::vector<const Frame*> connected = finding.place("connected").stack->frames();
  return finding.callback != nullptr && finding.callback->frame->author == Author::glib &&
         !connected.empty() && connected.front()->author == Author::glib;
}

bool explain(const Observation& /*seen*/, Finding& finding) {
  finding.message =
      fmt::format("{} was disconnected from {} by {} while {} was inside it",
                  finding.callback_name(), finding.signal->label(),
                  finding.place("disconnected").thread(), finding.place("running").thread());
  finding.fix =
      "Free the handler's data in a destroy notifier, given to g_signal_connect_data(), or use "
      "gsignal_handler_disconnect_and_wait().";
  return !is_glibs_own(finding);
}

}  // namespace

constinit const Kind kKind{
    .name = "disconnect-while-running",
    .summary = "A handler is disconnected while another thread is inside it",
    .explain = explain,
};

}  // namespace gsig::tool::findings::disconnect_while_running
