#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::dead_user_data {
namespace {

bool explain(const Observation& seen, Finding& finding) {
  const std::string& type = seen.facts.text("data_type");
  finding.members.set("data", hex(seen.facts.number("data"))).set("data_type", type);
  finding.message = fmt::format("{} is about to be called for {} with a finalized {} as its data",
                                finding.callback_name(), finding.signal->label(), type);
  finding.fix =
      "Connect with g_signal_connect_object(), which disconnects when the object goes, or "
      "disconnect in the object's dispose.";
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "dead-user-data",
    .summary = "A handler is about to be called with data that has died",
    .incidental_roles = {"emitted"},
    .explain = explain,
};

}  // namespace gsig::tool::findings::dead_user_data
