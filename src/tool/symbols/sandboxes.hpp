// Leads to files that only a process in a sandbox sees under their names.
#pragma once

#include "tool/base/text.hpp"

namespace gsig::tool {

// The root directories of the command's descendants that are running. A process that has raised a
// finding waits for its report, so it is among them.
[[nodiscard]] Texts roots_of_descendants();

}  // namespace gsig::tool
