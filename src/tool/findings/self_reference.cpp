#include <algorithm>

#include "tool/findings/kind.hpp"
#include "tool/symbols/machine_code.hpp"
#include "tool/symbols/resolver.hpp"

namespace gsig::tool::findings::self_reference {
namespace {

bool is_proved(const Observation& seen) {
  return seen.facts.groups("notifiers").empty() || seen.facts.number("notifiers_unref") != 0;
}

bool investigate(Observation& seen, Resolver& resolver) {
  const std::vector<Facts>& notifiers = seen.facts.groups("notifiers");
  if (std::all_of(notifiers.begin(), notifiers.end(), [&](const Facts& notifier) {
        const Code code = notifier.code("code");
        const Binary* binary = resolver.binary(code);
        return binary != nullptr && passes_argument_to(*binary, code.offset, "g_object_unref");
      }))
    seen.facts.set("notifiers_unref", std::uint64_t{1});
  return is_proved(seen);
}

bool explain(const Observation& seen, Finding& finding) {
  finding.members.set("handlers", finding.amount);
  finding.message = fmt::format("at exit, a {} is kept alive only by {} of its own, first for {}",
                                finding.signal->type, count_of(finding.amount, "handler"),
                                finding.signal->label());
  finding.fix =
      "Pass the instance without a reference, since its handlers cannot outlive it. Or disconnect "
      "them before the last other reference is dropped.";
  return is_proved(seen);
}

}  // namespace

constinit const Kind kKind{
    .name = "self-reference",
    .summary = "An instance is kept alive only by its own handlers",
    .investigate = investigate,
    .explain = explain,
};

}  // namespace gsig::tool::findings::self_reference
