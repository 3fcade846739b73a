#include "tool/base/spelling.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::dead_detail {
namespace {

bool explain(const Observation& seen, Finding& finding) {
  const Texts nearest = nearest_names(finding.signal->detail, seen.facts.texts("properties"));
  finding.members.set("suggestions", nearest);
  finding.message =
      fmt::format("{} will never be called for {}: no property is spelled \"{}\"",
                  finding.callback_name(), finding.signal->label(), finding.signal->detail);
  finding.fix = nearest.empty()
                    ? "Check the instance's type: none of its properties has such a name."
                    : fmt::format("Connect to {}. A detail must be the property's name exactly.",
                                  quoted_choice(nearest, "notify::"));
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "dead-detail",
    .summary = "A detail of notify is not the name of a property",
    .explain = explain,
};

}  // namespace gsig::tool::findings::dead_detail
