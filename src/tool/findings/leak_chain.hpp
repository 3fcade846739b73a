// What `reference-cycle` and `handler-growth` share: objects that only handlers hold, how sure that
// is, and the chain that holds them.
#pragma once

#include "tool/findings/kind.hpp"

namespace gsig::tool::findings {

struct HeldObjects {
  std::uint64_t count = 0;  // 0 if the handlers turn out to hold nothing.
  bool is_proved = false;   // They are known to hold references, and to have all of them.
  std::string subject;      // "40 Window are", or "a Window is".
};

// Reads from the notifier's machine code whether it drops a reference. False if there is no
// finding.
bool investigate_notifier(Observation& seen, Resolver& resolver);

// Adds the chain to the finding's details and JSON.
HeldObjects explain_chain(const Observation& seen, Finding& finding);

}  // namespace gsig::tool::findings
