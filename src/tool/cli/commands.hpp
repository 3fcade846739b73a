// The sources of a recording. Each returns the wait status with which the command is to end,
// or throws Error.
#pragma once

#include "tool/cli/options.hpp"

namespace gsig::tool {

// Runs the program, and reports on the recording while it grows.
[[nodiscard]] int supervise(const Options& options);
// Reports on one moment of a program that another command runs.
[[nodiscard]] int inspect(const Options& options);
// Reports on a recording that was saved.
[[nodiscard]] int replay(const Options& options);

}  // namespace gsig::tool
