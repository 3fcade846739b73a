// Tells a finding that lies wholly inside a toolkit from one that the program has a part in.
//
// Invariant: in doubt it is the program's, since the others are not printed.
#pragma once

#include "tool/findings/kind.hpp"

namespace gsig::tool {

// The frames have their authors.
[[nodiscard]] Origin origin_of(const Finding& finding, const Observation& seen);

}  // namespace gsig::tool
