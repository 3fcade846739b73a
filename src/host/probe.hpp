// Learns the host's private facts by experiment, and whether its signal system is still unused.
//
// Invariants:
//  - Probing changes no code. It must come before redirecting, as it needs the host's own
//    functions.
//  - Its only traces are two initialized classes and one used handler id in the host.
#pragma once

#include "host/library.hpp"
#include "host/outcome.hpp"

namespace gsig::host {

// Fills `facts`, whatever the host already holds. For using the engine's parts without attaching.
Outcome probe();

// Fills `facts`, but refuses if the host holds signal state that the engine would not know of.
Outcome probe_unused(const Library& host);

}  // namespace gsig::host
