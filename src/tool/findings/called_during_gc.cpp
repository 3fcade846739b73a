#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::called_during_gc {
namespace {

bool explain(const Observation& /*seen*/, Finding& finding) {
  finding.message = fmt::format(
      "{} cannot run for {}: the garbage collector caused the emission, by releasing an object",
      finding.callback_name(), finding.signal->label());
  finding.fix =
      "Destroy or release the object yourself before you drop the last reference to it, or "
      "disconnect the handler first.";
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "called-during-gc",
    .summary = "A JavaScript handler is reached during garbage collection",
    .explain = explain,
};

}  // namespace gsig::tool::findings::called_during_gc
