// Wraps the functions that free memory. Allocating is left alone, so any allocator may come next.
//
// `operator delete` is not wrapped: a plug-in that replaces it would get ours beside its own
// `operator new`. The usual one calls free().

#include <gnu/libc-version.h>

#include <cstddef>

#include "observe/interpose/next.hpp"

namespace gsig::observe {
namespace {

using Free = void(void*);
using SizeOf = std::size_t(void*);

void find_free_first(void* block);

// Whatever the allocator, a block has its first byte.
std::size_t least_size(void* /*block*/) { return 1; }

constinit std::atomic<Free*> next_free = find_free_first;
constinit std::atomic<SizeOf*> next_size_of = least_size;  // Null for glibc's allocator.
constinit Next<void*(void*, std::size_t)> next_realloc{"realloc"};
constinit Next<void(std::size_t, void*)> next_slice_free{"g_slice_free1", kGlib};

void find_free_first(void* block) {
  // dlsym() frees the text of the last error. That one block is lost.
  static constinit std::atomic<bool> is_searching = false;
  if (is_searching.exchange(true))
    return;
  next_free = reinterpret_cast<Free*>(dlsym(RTLD_NEXT, "free"));
  next_free.load()(block);
}

template <typename Function>
const void* library_with(Function* function) {
  Dl_info info{};
  return dladdr(reinterpret_cast<void*>(function), &info) != 0 ? info.dli_fbase : nullptr;
}

// An allocator that has no malloc_usable_size() must not be measured with another's.
[[gnu::constructor]] void find_allocator() {
  next_free.load()(nullptr);
  next_realloc.get();
  auto* size_of = reinterpret_cast<SizeOf*>(dlsym(RTLD_NEXT, "malloc_usable_size"));
  const void* allocator = library_with(next_free.load());
  if (allocator == library_with(gnu_get_libc_version))
    next_size_of = nullptr;
  else if (allocator == library_with(size_of))
    next_size_of = size_of;
}

// glibc's own function looks beyond the block, and so would crash on a bad one before free() could
// say what is wrong with it. This reads only the word that free() reads first.
[[gnu::always_inline]] inline std::size_t size_of(void* block) {
  // Relaxed: it leads only to code.
  if (SizeOf* ask = next_size_of.load(std::memory_order_relaxed)) [[unlikely]]
    return ask(block);
  constexpr std::size_t kFlags = 7;
  constexpr std::size_t kIsMapped = 2;
  const std::size_t header = static_cast<const std::size_t*>(block)[-1];
  return (header & ~kFlags) - ((header & kIsMapped) != 0 ? 2 : 1) * sizeof header;
}

}  // namespace

// The last call of each is a tail call, so a sanitizer's stacks do not show the wrapper.

GSIGNAL_EXPORT void free(void* block) noexcept {
  if (const auto freed = gsignal_hooks.freed.load(); freed != nullptr && block != nullptr)
    freed(block, size_of(block), UINT64_MAX);
  next_free.load()(block);
}

GSIGNAL_EXPORT void* realloc(void* block, std::size_t wanted) noexcept {
  const auto freed = gsignal_hooks.freed.load();
  if (freed == nullptr || block == nullptr)
    return next_realloc.get()(block, wanted);
  const std::size_t size = size_of(block);
  const std::uint64_t as_of = gsignal_hooks.watches_made;
  void* moved = next_realloc.get()(block, wanted);
  if (moved != block && moved != nullptr)
    freed(block, size, as_of);
  return moved;
}

// Before GLib 2.76, slices and so objects have an allocator of their own.
GSIGNAL_EXPORT void g_slice_free1(std::size_t size, void* block) {
  if (const auto freed = gsignal_hooks.freed.load(); freed != nullptr && block != nullptr)
    freed(block, size, UINT64_MAX);
  next_slice_free.get()(size, block);
}

}  // namespace gsig::observe
