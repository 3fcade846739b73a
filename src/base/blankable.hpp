// Arrays that can never be freed, since a late reader may still come, but whose memory can be given
// back.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <memory>
#include <span>

#include "base/memory.hpp"

namespace gsig {

inline bool is_whole_pages(std::size_t size) { return size % sysconf(_SC_PAGESIZE) == 0; }

template <typename T>
[[nodiscard]] T* create_blankable_array(std::size_t count) {
  if (!is_whole_pages(count * sizeof(T)))
    return create_array<T>(count);
  // Not mmap(): LeakSanitizer would not follow the pointers in the array.
  T* array = allocate_aligned<T>(count, sysconf(_SC_PAGESIZE));
  std::uninitialized_value_construct_n(array, count);
  return array;
}

// Afterwards a reader finds either what was there, or zeros.
template <typename T>
void blank(std::span<T> array) {
  if (is_whole_pages(array.size_bytes()))
    madvise(array.data(), array.size_bytes(), MADV_DONTNEED);
}

}  // namespace gsig
