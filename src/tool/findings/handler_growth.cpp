#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::handler_growth {
namespace {

bool explain(const Observation& /*seen*/, Finding& finding) {
  finding.members.set("handlers", finding.amount);
  finding.message = fmt::format("{} is connected to one {} {} times, with the same data",
                                finding.callback_name(), finding.signal->label(), finding.amount);
  finding.fix =
      "Connect once, or keep the id and call g_clear_signal_handler() before connecting again.";
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "handler-growth",
    .summary = "Handlers pile up on one instance",
    .grows_by = "handler",
    .explain = explain,
};

}  // namespace gsig::tool::findings::handler_growth
