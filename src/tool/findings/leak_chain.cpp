#include "tool/findings/leak_chain.hpp"

#include <algorithm>

#include "tool/symbols/machine_code.hpp"
#include "tool/symbols/resolver.hpp"

namespace gsig::tool::findings {
namespace leak_chain {
namespace {

bool holds_references(const Facts& facts) {
  return facts.text("basis") == "counted" || facts.number("notifier_unrefs") != 0;
}

// Without proof, an object counts only if nothing else even points to it.
std::uint64_t count_in(const Facts& facts) {
  if (facts.number("notifier_drops_nothing") != 0)
    return 0;
  return facts.number(holds_references(facts) ? "objects" : "unreachable_objects");
}

std::string line_of(const Facts& step, const Finding& finding) {
  const std::string& role = step.text("role");
  const std::string& type = step.text("type");
  if (role == "owned")
    return "  owns  " + type;
  if (role == "held")
    return "  holds " + type +
           (step.text("variable").empty() ? "" : fmt::format(", as \"{}\"", step.text("variable")));
  const SignalName* signal = step.signal("signal");
  const Stack* stack = step.stack("connected");
  if (role != "handler" || signal == nullptr || stack == nullptr)
    return role == "omitted" ? "  ..." : type;
  const Frame* site = stack->site();
  std::string place = site != nullptr ? " at " + site->location() : "";
  if (site != nullptr && !site->function.empty())
    place = " in " + site->function + place;
  const bool is_cut = std::any_of(finding.places.begin(), finding.places.end(),
                                  [&](const Place& one) { return one.stack == stack; });
  return fmt::format("  whose \"{}{}{}\" handler, connected{}{}", signal->name,
                     signal->detail.empty() ? "" : "::", signal->detail, place,
                     is_cut ? "    <- cut here" : "");
}

Facts member_of(const Facts& step) {
  Facts member;
  for (const Fact& fact : step.all) {
    const auto* text = std::get_if<std::string>(&fact.value);
    if (text == nullptr || !text->empty())
      member.all.push_back(fact);
  }
  return member;
}

}  // namespace
}  // namespace leak_chain

bool investigate_notifier(Observation& seen, Resolver& resolver) {
  const std::string basis = seen.facts.text("basis");
  const Code code = seen.facts.code("notifier");
  if (const Binary* binary = basis != "counted" ? resolver.binary(code) : nullptr) {
    const Binary::Symbol* symbol = binary->symbol_at(code.offset);
    const std::string name{symbol != nullptr ? symbol->name : ""};
    if (only_frees_memory(*binary, code.offset))
      seen.facts.set("notifier_drops_nothing", std::uint64_t{1});
    else if (basis == "data" ? passes_argument_to(*binary, code.offset, "g_object_unref")
                             : basis == "block" && matches("block*_data_unref*", name))
      seen.facts.set("notifier_unrefs", std::uint64_t{1});
  }
  return leak_chain::count_in(seen.facts) != 0;
}

HeldObjects explain_chain(const Observation& seen, Finding& finding) {
  HeldObjects held{leak_chain::count_in(seen.facts), leak_chain::holds_references(seen.facts), {}};
  const std::string& type = seen.facts.text("object_type");
  held.subject =
      held.count == 1 ? fmt::format("a {} is", type) : fmt::format("{} {} are", held.count, type);
  std::vector<Facts> chain;
  for (const Facts& step : seen.facts.groups("chain")) {
    finding.details.push_back({leak_chain::line_of(step, finding)});
    chain.push_back(leak_chain::member_of(step));
  }
  finding.members.set("object_type", type).set("objects", held.count).set("chain", chain);
  return held;
}

}  // namespace gsig::tool::findings
