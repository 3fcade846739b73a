#include "observe/inquiry.hpp"

#include <cstdlib>

namespace gsig::observe {
namespace {

constexpr record::Nanoseconds kPatience = 200'000'000;

// A program asks hundreds of questions about signatures, and a disconnect must not seem to wait
// for the handler that is running.
bool is_worth_waiting_for(record::Cause cause) {
  return cause != record::Cause::signature && cause != record::Cause::disconnect_while_running;
}

}  // namespace

record::Ref<record::Stack> Inquiry::here(const std::optional<SourceLine>& script) const {
  return recorder().stack(steps().innermost(true), script);
}

Inquiry::Verdicts::~Verdicts() {
  if (awaited.empty())
    return;
  const Unnoticed unnoticed;
  const Ledger& ledger = recorder.ledger();
  ledger.ring();
  for (record::Finding* finding : awaited) {
    if (!ledger.ref(finding) ||
        !(recorder.settings().may_abort || is_worth_waiting_for(finding->cause)))
      continue;
    while (ledger.has_reader() && !wait_until(finding->judged, now() + kPatience)) {
    }
    if (finding->verdict == record::Verdict::abort)
      std::abort();
  }
}

}  // namespace gsig::observe
