#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::emission_cycle {
namespace {

constexpr std::size_t kStepsShown = 12;

bool explain(const Observation& seen, Finding& finding) {
  std::vector<Facts> steps = seen.facts.groups("cycle");
  for (Facts& step : steps) {
    const std::string instance = hex(step.number("instance"));
    step.set("instance", instance);
    const SignalName* signal = step.signal("signal");
    const Callback* callback = step.callback("callback");
    if (finding.details.size() < kStepsShown && signal != nullptr)
      finding.details.push_back({fmt::format("{} on {}", signal->label(), instance),
                                 callback != nullptr ? "calls " + callback->name() : "",
                                 callback != nullptr ? callback->location() : ""});
  }
  if (steps.size() > kStepsShown)
    finding.details.push_back({"and " + count_of(steps.size() - kStepsShown, "more step")});
  finding.shows_callback = false;
  finding.members.set("depth", finding.amount).set("cycle", steps);
  finding.message = fmt::format("{} is nested {} deep in itself on one instance",
                                finding.signal->label(), finding.amount);
  finding.fix =
      "Emit only when something has changed, or block the handler around the call that leads back "
      "to it, with g_signal_handler_block().";
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "emission-cycle",
    .summary = "An emission leads back to itself without end",
    .incidental_roles = {"emitted"},
    .explain = explain,
};

}  // namespace gsig::tool::findings::emission_cycle
