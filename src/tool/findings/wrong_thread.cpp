#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::wrong_thread {
namespace {

bool explain(const Observation& /*seen*/, Finding& finding) {
  finding.message =
      fmt::format("{} was emitted on {}, not on the main {}", finding.signal->label(),
                  finding.place("emitted").thread(), finding.place("main thread").thread());
  finding.fix = "Move the call to the main thread, with g_main_context_invoke() or g_idle_add().";
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "wrong-thread",
    .summary = "An instance that belongs to the main thread emits on another",
    .incidental_roles = {"main thread"},
    .explain = explain,
};

}  // namespace gsig::tool::findings::wrong_thread
