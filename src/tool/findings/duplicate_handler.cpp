#include "tool/findings/advice.hpp"

namespace gsig::tool::findings::duplicate_handler {
namespace {

bool explain(const Observation& /*seen*/, Finding& finding) {
  finding.message =
      fmt::format("{} runs twice for one {}, as it is connected twice with the same data",
                  finding.callback_name(), finding.signal->label());
  finding.fix =
      "Connect once, in code that does not run again. " +
      advise(
          finding,
          {.c = "Or keep the id, and call g_clear_signal_handler() before connecting again.",
           .vala = "Or call the signal's disconnect() before connecting again.",
           .glibmm = "Or keep the sigc::connection, and disconnect() it before connecting again.",
           .gsignal_hpp = "Or assign the result to a ScopedConnection, which ends the old one.",
           .other = "Or keep the id, and pass it to disconnect() before connecting again."});
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "duplicate-handler",
    .summary = "The same handler is connected twice, and runs twice",
    .severity = Severity::warning,
    .incidental_roles = {"emitted"},
    .superseded_by = {"handler-growth", "dead-user-data"},
    .explain = explain,
};

}  // namespace gsig::tool::findings::duplicate_handler
