// Recognizes the frame of an emission that a longjmp or an exception has left, so that it does not
// hold back every later emission of a NO_RECURSE signal.
#pragma once

#include "handlers/frame.hpp"

namespace gsig {

// True if the frame is the calling thread's, and its emission stood no higher on the stack than the
// caller does at `stack_position`. Frames on other stacks, such as a coroutine's, count as alive.
[[nodiscard]] bool is_abandoned(const Frame& frame, const void* stack_position);

}  // namespace gsig
