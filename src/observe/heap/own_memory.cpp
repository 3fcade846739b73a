#include "observe/heap/own_memory.hpp"

#include <sys/mman.h>

#include <array>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

#include "observe/heap/address.hpp"

namespace gsig::observe::heap {
namespace own_memory {
namespace {

struct alignas(std::max_align_t) Header {
  std::uintptr_t tag;  // In the copy, the next free block of the size.
  std::size_t size;    // With the header.
};

constexpr std::size_t kLargestPooled = 32 << 10;
constexpr std::size_t kPoolSize = 1 << 20;

constinit bool uses_pages = false;
constinit Range pool;
constinit std::array<Address, std::bit_width(kLargestPooled) + 1> free_blocks{};

// It depends on the address, so a copy of it means nothing.
std::uintptr_t tag_at(Address start) { return start ^ static_cast<Address>(0xa5c3'96e1'7b2d'5f49); }

Address map_pages(std::size_t size) {
  void* pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return pages != MAP_FAILED ? word(pages) : 0;
}

Address take_from_pages(std::size_t size) {
  if (size > kLargestPooled)
    return map_pages(size);
  if (Address& first = free_blocks[std::bit_width(size - 1)]; first != 0)
    return std::exchange(first, at<Header>(first)->tag);
  if (pool.size() < kLargestPooled) {
    pool.begin = map_pages(kPoolSize);
    pool.end = pool.begin + kPoolSize;
  }
  return std::exchange(pool.begin, pool.begin + std::bit_ceil(size));
}

[[maybe_unused]] void* allocate(std::size_t wanted) {
  const std::size_t size = wanted + sizeof(Header);
  auto* header = at<Header>(uses_pages ? take_from_pages(size) : word(std::malloc(size)));
  if (header == nullptr)
    std::abort();
  *header = {uses_pages ? 0 : tag_at(word(header)), size};
  return header + 1;
}

[[maybe_unused]] void release(void* memory) {
  if (memory == nullptr)
    return;
  Header* header = static_cast<Header*>(memory) - 1;
  if (!uses_pages) [[likely]] {
    // What is left here would turn up in the program's blocks, as pointers.
    explicit_bzero(header, header->size);
    std::free(header);
  } else if (is_own_block(word(header))) {
    return;  // It is from before the copy.
  } else if (header->size > kLargestPooled) {
    munmap(header, header->size);
  } else {
    header->tag = std::exchange(free_blocks[std::bit_width(header->size - 1)], word(header));
  }
}

}  // namespace
}  // namespace own_memory

bool is_own_block(std::uintptr_t start) { return word_at(start) == own_memory::tag_at(start); }

void allocate_from_pages(bool is_wanted) { own_memory::uses_pages = is_wanted; }

}  // namespace gsig::observe::heap

// A shared C++ runtime would free with its own operator what the module has allocated with this.
#ifdef GSIGNAL_HAS_PRIVATE_RUNTIME
void* operator new(std::size_t size) { return gsig::observe::heap::own_memory::allocate(size); }
void operator delete(void* memory) noexcept { gsig::observe::heap::own_memory::release(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }
#endif
