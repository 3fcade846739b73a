// Arrays that can never be freed, since a late reader may still come, but whose memory can be given
// back.
#pragma once

#include <glib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <span>

#include "base/memory.hpp"

namespace gsig {

inline bool is_whole_pages(std::size_t size) { return size % sysconf(_SC_PAGESIZE) == 0; }

// All bits are zero. LeakSanitizer does not follow the pointers in such an array.
template <typename T>
[[nodiscard]] T* create_blankable_array(std::size_t count) {
  const std::size_t size = count * sizeof(T);
  if (!is_whole_pages(size))
    return create_array<T>(count);
  void* pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED)
    g_error("libgsignal: failed to allocate %zu bytes", size);
  return static_cast<T*>(pages);
}

// Afterwards a reader finds either what was there, or zeros.
template <typename T>
void blank(std::span<T> array) {
  if (is_whole_pages(array.size_bytes()))
    madvise(array.data(), array.size_bytes(), MADV_DONTNEED);
}

}  // namespace gsig
