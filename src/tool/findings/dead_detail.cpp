#include "tool/base/spelling.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::dead_detail {
namespace {

bool explain(const Observation& seen, Finding& finding) {
  const bool is_notify = !seen.facts.has("noun");
  const std::string noun = is_notify ? "property" : seen.facts.text("noun");
  const SignalName& signal = *finding.signal;
  const Texts nearest =
      nearest_names(signal.detail, seen.facts.texts(is_notify ? "properties" : "details"));
  finding.members.set("suggestions", nearest);
  finding.message = fmt::format("{} will never be called for {}: no {} is spelled \"{}\"",
                                finding.callback_name(), signal.label(), noun, signal.detail);
  finding.fix = nearest.empty()
                    ? fmt::format("Check the instance's type: it has no {} of such a name.", noun)
                    : fmt::format("Connect to {}. A detail must be the {}'s name exactly.",
                                  quoted_choice(nearest, signal.name + "::"), noun);
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "dead-detail",
    .summary = "A detail is no name of a property, a settings key or a message type",
    .explain = explain,
};

}  // namespace gsig::tool::findings::dead_detail
