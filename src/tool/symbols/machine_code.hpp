// Follows a function's argument through its machine code.
#pragma once

#include <cstdint>
#include <string_view>

#include "tool/symbols/binary.hpp"

namespace gsig::tool {

// Whether the function at `entry` can do no more than free memory and weak references: each of its
// paths was followed, and calls nothing that could drop a reference. False when in doubt.
[[nodiscard]] bool only_frees_memory(const Binary& binary, std::uint64_t entry);

// Whether the function at `entry` is `name`, or has a path on which it calls it with its own first
// argument, perhaps through other functions of the library. False when in doubt, and for any code
// but x86-64's.
[[nodiscard]] bool passes_argument_to(const Binary& binary, std::uint64_t entry,
                                      std::string_view name);

// Whether no path makes any use of an argument. `index` counts the integer and pointer arguments
// from 0. False when in doubt, and for any code but x86-64's.
[[nodiscard]] bool ignores_argument(const Binary& binary, std::uint64_t entry, std::size_t index);

}  // namespace gsig::tool
