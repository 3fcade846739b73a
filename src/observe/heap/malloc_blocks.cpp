#include "observe/heap/malloc_blocks.hpp"

#include <algorithm>
#include <unordered_map>

namespace gsig::observe::heap {
namespace glibc {
namespace {

// A chunk starts with the size of the one before it, if that is free, and then with its own.
constexpr std::size_t kHeader = 2 * kWord;
constexpr std::size_t kSmallestChunk = 4 * kWord;
constexpr Address kPreviousInUse = 1;
constexpr Address kMapped = 2;
constexpr Address kFlags = 7;

// The heaps of threads have this size and alignment. The first of an arena holds the arena.
constexpr Address kHeapSize = 64 << 20;
constexpr std::size_t kLargestArena = 4096;

struct HeapInfo {
  Address arena;
  Address previous;
  std::size_t size;
  std::size_t writable_size;
};

std::size_t size_of(Address chunk) { return word_at(chunk + kWord) & ~kFlags; }

}  // namespace
}  // namespace glibc

MallocBlocks::MallocBlocks(const MemoryMap& map, Progress& progress) : progress_{progress} {
  for (const Mapping& mapping : map.mappings()) {
    if (mapping.kind == Mapping::Kind::anonymous)
      search(map, mapping);
    else if (mapping.kind == Mapping::Kind::program_break && !add_chunks(mapping, mapping))
      is_damaged_ = true;
  }
  drop_cached();
  index_heaps();
}

void MallocBlocks::search(const MemoryMap& map, Range anonymous) {
  map.for_each_used_page(anonymous, [&](Range page) {
    progress_.step();
    if (!heaps_.empty() && page.begin < heaps_.back().end)
      return;
    if (page.begin % glibc::kHeapSize == 0 && add_arena_heap(page.begin, anonymous.end))
      return;
    // A large block has pages of its own.
    const std::size_t size = glibc::size_of(page.begin);
    if (word_at(page.begin) == 0 && word_at(page.begin + kWord) == (size | glibc::kMapped) &&
        size != 0 && size % map.page_size() == 0 && size <= anonymous.end - page.begin) {
      starts_.push_back(page.begin + glibc::kHeader);
      heaps_.push_back({{page.begin, page.begin + size}, {}});
    }
  });
}

bool MallocBlocks::add_arena_heap(Address start, Address limit) {
  const auto& info = *at<const glibc::HeapInfo>(start);
  const std::size_t header = info.arena % glibc::kHeapSize;
  if (header < sizeof(info) || header > 2 * sizeof(info) || info.size < glibc::kLargestArena ||
      info.size > info.writable_size || info.writable_size > limit - start)
    return false;
  // The size of an arena differs between versions, and no walk from within one gets far.
  for (Address first = start + header; first < start + glibc::kLargestArena;
       first += glibc::kHeader) {
    if (add_chunks({start, start + info.writable_size}, {first, start + info.size}))
      return true;
  }
  is_damaged_ = true;
  return false;
}

bool MallocBlocks::add_chunks(Range extent, Range chunks) {
  const std::size_t before = starts_.size();
  // The last chunk is free. In a heap that is full, two small ones fence it off.
  for (Address chunk = chunks.begin; chunks.end - chunk > 2 * glibc::kSmallestChunk;) {
    progress_.step();
    const std::size_t size = glibc::size_of(chunk);
    if (size < glibc::kSmallestChunk || size % glibc::kHeader != 0 || size > chunks.end - chunk) {
      starts_.resize(before);
      return false;
    }
    chunk += size;
    if (chunk != chunks.end && (word_at(chunk + kWord) & glibc::kPreviousInUse) != 0)
      starts_.push_back(chunk - size + glibc::kHeader);
  }
  heaps_.push_back({extent, {}});
  return true;
}

// A freed chunk in a thread's cache or a fast bin still counts as in use. Its first word then leads
// to another of its size, or to none, and is scrambled with its own address.
bool MallocBlocks::is_linked(Address block) const {
  const Address next = word_at(block) ^ (block >> 12);
  const Heap* heap = next % glibc::kHeader == 0 ? heap_of(next) : nullptr;
  if (heap == nullptr || next == heap->begin)
    return next == 0;
  const std::size_t size = glibc::size_of(block - glibc::kHeader);
  // A cache leads to the block, and a bin to the chunk.
  return glibc::size_of(next - glibc::kHeader) == size || glibc::size_of(next) == size;
}

// Those in a cache also have one random key as their second word, which malloc() clears.
void MallocBlocks::drop_cached() {
  std::unordered_map<Address, std::size_t> uses;
  Address key = 0;
  for (const Address block : starts_) {
    progress_.step();
    const Address second = word_at(block + kWord);
    if (std::uint64_t{second} >> 48 != 0 && is_linked(block) && ++uses[second] > uses[key])
      key = second;
  }
  std::erase_if(starts_, [&](Address block) {
    return key != 0 && word_at(block + kWord) == key && is_linked(block);
  });
}

void MallocBlocks::index_heaps() {
  Index next = 0;
  for (Heap& heap : heaps_) {
    for (Address stride = heap.begin; stride < heap.end + kStride; stride += kStride) {
      while (next < size() && starts_[next] < std::min(stride, heap.end))
        ++next;
      heap.first_from.push_back(next);
    }
  }
}

const MallocBlocks::Heap* MallocBlocks::heap_of(Address address) const {
  if (heaps_.empty() || !Range{heaps_.front().begin, heaps_.back().end}.holds(address))
    return nullptr;
  const auto heap = std::partition_point(heaps_.begin(), heaps_.end(),
                                         [&](const Heap& one) { return one.end <= address; });
  return heap->holds(address) ? &*heap : nullptr;
}

Range MallocBlocks::operator[](Index index) const {
  const Address chunk = starts_[index] - glibc::kHeader;
  const bool is_mapped = (word_at(chunk + kWord) & glibc::kMapped) != 0;
  // A block also has the first word of the next chunk.
  return {starts_[index], chunk + glibc::size_of(chunk) + (is_mapped ? 0 : kWord)};
}

std::optional<MallocBlocks::Index> MallocBlocks::find(Address address) const {
  const Heap* heap = heap_of(address);
  if (heap == nullptr)
    return std::nullopt;
  Index after = heap->first_from[(address - heap->begin) / kStride];
  while (after < size() && starts_[after] <= address)
    ++after;
  // That last word is left out: it is where malloc's own lists point.
  if (after == 0 || address >= (*this)[after - 1].end - kWord)
    return std::nullopt;
  return after - 1;
}

std::vector<Range> MallocBlocks::extents() const { return {heaps_.begin(), heaps_.end()}; }

}  // namespace gsig::observe::heap
