// A guess at which memory will soon be read, in one word. A wrong guess costs only time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/memory.hpp"

namespace gsig {

class PrefetchHint {
 public:
  PrefetchHint() = default;
  // The memory need not be readable.
  PrefetchHint(std::uintptr_t address, std::size_t size) {
    constexpr std::size_t kMostLines = 10;  // More would only queue up.
    const std::size_t offset = address % kCacheLine;
    word_ = address - offset + std::min((offset + size + kCacheLine - 1) / kCacheLine, kMostLines);
  }

  bool operator==(const PrefetchHint&) const = default;

  [[gnu::always_inline]] void prefetch() const {
    for (std::uintptr_t rest = word_; rest % kCacheLine != 0; rest += kCacheLine - 1)
      __builtin_prefetch(reinterpret_cast<const void*>(rest));
  }

 private:
  std::uintptr_t word_ = 0;  // The first line's address, plus how many lines there are.
};

}  // namespace gsig
