// Recognizes the emission of an emission that a longjmp or an exception has left, so that it does
// not hold back every later emission of a NO_RECURSE signal.
#pragma once

#include "handlers/emission.hpp"

namespace gsig {

// True if the emission is the calling thread's, and its emission stood no higher on the stack than
// the caller does at `stack_position`. Emissions on other stacks, such as a coroutine's, count as
// alive.
[[nodiscard]] bool is_abandoned(const Emission& emission, const void* stack_position);

}  // namespace gsig
