// Addresses in the copy of the process, where a wrong one costs only the copy.
#pragma once

#include <cstdint>
#include <cstring>

#include "observe/capture/range.hpp"
#include "observe/runtime/key.hpp"

namespace gsig::observe::heap {

using Address = std::uintptr_t;
inline constexpr std::size_t kWord = sizeof(Address);

template <typename T>
[[nodiscard]] T* at(Address address) {
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr)
}

[[nodiscard]] inline Address word_at(Address address) {
  Address value = 0;
  std::memcpy(&value, at<const void>(address), kWord);
  return value;
}

}  // namespace gsig::observe::heap
