// Decides whether the engine runs: in the library's constructor, or at the first call of an
// exported function if that comes sooner.
//
// Invariants:
//  - The decision is made once and never changes. Other threads wait for it.
//  - Until it is made, calls from the deciding thread and from libgobject itself go to the host's
//    entry points, which lead to whichever engine is in place.
#pragma once

namespace gsig {

// Attaches if that is still undecided. True if the engine runs, false if calls pass through.
[[nodiscard]] bool ensure_attached();

}  // namespace gsig
