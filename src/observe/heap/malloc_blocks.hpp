// The blocks that glibc's malloc has handed out, found by walking its chunks. Nothing has to be
// recorded while the program runs.
//
// Invariant: it trusts no size that it reads. A heap that makes no sense is left out, and said to
// be.
#pragma once

#include <optional>
#include <vector>

#include "observe/heap/memory_map.hpp"
#include "observe/heap/progress.hpp"

namespace gsig::observe::heap {

class MallocBlocks {
 public:
  using Index = std::uint32_t;

  MallocBlocks(const MemoryMap& map, Progress& progress);

  // They are in order of address.
  [[nodiscard]] Index size() const { return static_cast<Index>(starts_.size()); }
  [[nodiscard]] Range operator[](Index index) const;
  [[nodiscard]] std::optional<Index> find(Address address) const;
  // It is in a fast bin, or else the program has not written to its first word.
  [[nodiscard]] bool may_be_free(Index index) const { return is_linked(starts_[index]); }

  // All of malloc's memory that was understood, the free chunks too. By address.
  [[nodiscard]] std::vector<Range> extents() const;
  [[nodiscard]] bool is_damaged() const { return is_damaged_; }

 private:
  // A run of chunks.
  struct Heap : Range {
    std::vector<Index> first_from;  // For every kStride bytes, the first block from there on.
  };

  static constexpr std::size_t kStride = 256;

  void search(const MemoryMap& map, Range anonymous);
  [[nodiscard]] bool add_arena_heap(Address start, Address limit);
  [[nodiscard]] bool add_chunks(Range extent, Range chunks);
  [[nodiscard]] bool is_linked(Address block) const;
  [[nodiscard]] const Heap* heap_of(Address address) const;
  void drop_cached();
  void index_heaps();

  Progress& progress_;
  std::vector<Address> starts_;
  std::vector<Heap> heaps_;
  bool is_damaged_ = false;
};

}  // namespace gsig::observe::heap
