// Allocation without the C++ runtime. Like GLib, it aborts when memory runs out.
#pragma once

#include <glib.h>

#include <cerrno>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

namespace gsig {

inline constexpr std::size_t kCacheLine = 64;

// Uninitialized room for `count` objects, to be given back with deallocate().
template <typename T>
[[nodiscard]] T* allocate(std::size_t count) {
  constexpr std::size_t kSize =
      sizeof(T);  // NOLINT(bugprone-sizeof-expression): T may be a pointer
  if constexpr (alignof(T) > alignof(std::max_align_t)) {
    const int saved_errno = errno;  // g_aligned_alloc() clears it.
    void* memory = g_aligned_alloc(count, kSize, alignof(T));
    errno = saved_errno;
    return static_cast<T*>(memory);
  } else {
    return static_cast<T*>(g_malloc_n(count, kSize));
  }
}

// Changes the room that allocate() gave, and keeps what fits.
template <typename T>
[[nodiscard]] T* reallocate(T* memory, std::size_t count) {
  static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= alignof(std::max_align_t));
  return static_cast<T*>(g_realloc_n(memory, count, sizeof(T)));
}

template <typename T>
void deallocate(T* memory) {
  if constexpr (alignof(T) > alignof(std::max_align_t))
    g_aligned_free(memory);
  else
    g_free(memory);
}

template <typename T, typename... Args>
[[nodiscard]] T* create(Args&&... args) {
  return ::new (allocate<T>(1)) T{std::forward<Args>(args)...};
}

template <typename T>
[[nodiscard]] T* create_array(std::size_t count) {
  T* array = allocate<T>(count);
  std::uninitialized_value_construct_n(array, count);
  return array;
}

template <typename T>
void destroy(T* object) {
  if (object == nullptr)
    return;
  std::destroy_at(object);
  deallocate(object);
}

}  // namespace gsig
