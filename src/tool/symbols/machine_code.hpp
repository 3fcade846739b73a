// Follows a function's first argument through its machine code.
#pragma once

#include <cstdint>
#include <string_view>

#include "tool/symbols/binary.hpp"

namespace gsig::tool {

// Whether the function at `entry` is `name`, or has a path on which it calls it with its own first
// argument, perhaps through other functions of the library. False when in doubt, and for any code
// but x86-64's.
[[nodiscard]] bool passes_argument_to(const Binary& binary, std::uint64_t entry,
                                      std::string_view name);

}  // namespace gsig::tool
