// Arrays that can never be freed, since a late reader may still come, but whose memory can be given
// back.
#pragma once

#include <glib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstddef>
#include <span>

#include "base/memory.hpp"

namespace gsig {

inline std::size_t page_size() {
  static constinit std::atomic<std::size_t> known{0};
  if (known.load(std::memory_order_relaxed) == 0) [[unlikely]]
    known.store(sysconf(_SC_PAGESIZE), std::memory_order_relaxed);
  return known.load(std::memory_order_relaxed);
}

inline bool is_whole_pages(std::size_t size) { return (size & (page_size() - 1)) == 0; }

// All bits are zero, and it begins a cache line. LeakSanitizer may not follow the pointers in it.
template <typename T>
[[nodiscard]] T* create_blankable_array(std::size_t count) {
  const std::size_t size = count * sizeof(T);
  const int saved_errno = errno;
  void* memory = nullptr;
  if (is_whole_pages(size)) {
    memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
      g_error("libgsignal: failed to allocate %zu bytes", size);
    // The kernel would fill the blank pages around a used one, to make a huge page of them.
    madvise(memory, size, MADV_NOHUGEPAGE);
  } else {
    memory = g_aligned_alloc0(1, size, kCacheLine);
  }
  errno = saved_errno;
  return static_cast<T*>(memory);
}

// Afterwards a reader finds either what was there, or zeros. Locked memory keeps what was there.
template <typename T>
void blank(std::span<T> array) {
  const int saved_errno = errno;
  if (is_whole_pages(array.size_bytes()))
    madvise(array.data(), array.size_bytes(), MADV_DONTNEED);
  errno = saved_errno;
}

}  // namespace gsig
