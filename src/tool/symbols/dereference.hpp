// Proves from a function's machine code that it dereferences a pointer.
#pragma once

#include <cstdint>
#include <vector>

#include "tool/symbols/binary.hpp"

namespace gsig::tool {

// How a function gets at a pointer.
struct PointerPath {
  std::size_t argument = 0;  // Counts the integer and pointer arguments from 0.
  // From there: load the pointer at each of these offsets in turn.
  std::vector<std::int64_t> members{};
};

// Whether every call dereferences the pointer, which is not null, before it branches on anything
// else. False when in doubt, and for any code but x86-64's.
[[nodiscard]] bool always_dereferences(const Binary& binary, std::uint64_t entry,
                                       const PointerPath& path);

}  // namespace gsig::tool
