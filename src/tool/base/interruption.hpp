// Whether the user has asked the command to stop waiting, after the program itself had ended.
#pragma once

#include <atomic>

namespace gsig::tool {

inline constinit std::atomic<bool> was_interrupted = false;

}  // namespace gsig::tool
