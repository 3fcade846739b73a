#include <algorithm>

#include "tool/findings/advice.hpp"

namespace gsig::tool::findings::emission_cycle {
namespace {

constexpr std::size_t kStepsShown = 12;

bool makes_binding(const Place& place) {
  const std::vector<const Frame*> frames = place.stack->frames();
  return place.role == "connected" &&
         std::any_of(frames.begin(), frames.end(), [](const Frame* frame) {
           return frame->function.starts_with("g_object_bind_property");
         });
}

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
                                 callback != nullptr && callback->location() != callback->name()
                                     ? callback->location()
                                     : ""});
  }
  if (steps.size() > kStepsShown)
    finding.details.push_back({"and " + count_of(steps.size() - kStepsShown, "more step")});
  finding.shows_callback = false;
  const bool is_restarting = seen.facts.number("is_restarting") != 0;
  finding.members.set(is_restarting ? "restarts" : "depth", finding.amount).set("cycle", steps);
  finding.message = is_restarting
                        ? fmt::format("{} makes itself start over {} times on one instance",
                                      finding.signal->label(), finding.amount)
                        : fmt::format("{} is nested {} deep in itself on one instance",
                                      finding.signal->label(), finding.amount);
  finding.fix = fmt::format(
      "Emit only when something has changed, or block the handler around the call that leads back "
      "to it, with {}.",
      advise(finding, {.c = "g_signal_handler_block()",
                       .python = "handler_block()",
                       .javascript = "GObject.signal_handler_block()",
                       .vala = "SignalHandler.block()",
                       .glibmm = "sigc::connection::block()",
                       .rust = "block_signal()"}));
  if (std::any_of(finding.places.begin(), finding.places.end(), makes_binding))
    finding.fix += " A binding must settle: bind both ways with one bidirectional binding.";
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
