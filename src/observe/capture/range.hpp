// A span of the observed process's addresses.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gsig::observe {

struct Range {
  std::uintptr_t begin = 0;
  std::uintptr_t end = 0;

  [[nodiscard]] std::size_t size() const { return end - begin; }
  [[nodiscard]] bool holds(std::uintptr_t address) const { return address - begin < size(); }
};

}  // namespace gsig::observe
