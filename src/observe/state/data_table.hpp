// The addresses that handlers have as their data, and what has become of each.
//
// Every free() asks it, so a bitmap with a bit for each 16 bytes says "nothing here" without a
// lock. The bitmap wraps around, and the table behind it has the exact addresses.
//
// Invariants:
//  - The leaf lock guards the table.
//  - A Datum leaves the table when it dies, so a new thing at its address is another Datum.
#pragma once

#include <bit>
#include <memory>

#include "observe/capture/raw_stack.hpp"

namespace gsig::observe {

class DataTable;

struct Datum : std::enable_shared_from_this<Datum> {
  enum class Fate { alive, finalized, freed };

  Datum(DataTable& owner, std::uintptr_t where) : table{owner}, address{where} {}
  Datum(const Datum&) = delete;
  Datum& operator=(const Datum&) = delete;
  ~Datum();

  DataTable& table;
  const std::uintptr_t address;
  std::uint64_t serial = 0;
  Datum* next = nullptr;  // In its bucket.

  std::atomic<Fate> fate = Fate::alive;
  std::unique_ptr<RawStack> freed;  // Set before the fate is.

  // Of an object. The module's lock guards them.
  GType type = 0;
  record::Ref<record::Stack> death;
  GType disposed_type = 0;
  record::Ref<record::Stack> disposal;
  // The newest handler when it was disposed of and lived on. Otherwise 0.
  std::atomic<gulong> disposed_after = 0;
};

class DataTable {
 public:
  explicit DataTable(Runtime& runtime) : runtime_{runtime} {}

  [[nodiscard]] std::shared_ptr<Datum> hold(std::uintptr_t address);
  // Null unless a handler has this address as its data.
  [[nodiscard]] std::shared_ptr<Datum> find(std::uintptr_t address);
  void finalized(Datum& datum);

  // As Hooks::freed.
  void freed(std::uintptr_t block, std::size_t size, std::uint64_t as_of) {
    if (may_have_any(block, size)) [[unlikely]]
      mark_freed(block, std::min(size, kLongestBlock), as_of);
  }

 private:
  friend Datum;

  static constexpr std::size_t kGranule = 16;
  static constexpr std::size_t kBits = 1 << 23;
  // Neighbours in the heap have neighbouring buckets, so few pages and cache lines are in use.
  static constexpr std::size_t kBucketWidth = 4 * kGranule;
  static constexpr std::size_t kBuckets = 1 << 18;
  // Data that lies deeper in a block is not seen to go with it.
  static constexpr std::size_t kLongestBlock = 1 << 20;

  // Relaxed: whoever frees a thing has synchronized with whoever connected it.
  [[nodiscard]] std::uint64_t bits_from(std::uintptr_t granule) const {
    return bits_[granule % kBits / 64].load(std::memory_order_relaxed) >> granule % 64;
  }

  [[nodiscard]] bool may_have_any(std::uintptr_t block, std::size_t size) const {
    const std::uintptr_t last = (block + std::min(size, kLongestBlock) - 1) / kGranule;
    for (std::uintptr_t granule = block / kGranule; granule <= last; granule = (granule | 63) + 1) {
      if (const std::uint64_t bits = bits_from(granule); bits != 0)
        return granule + std::countr_zero(bits) <= last;
    }
    return false;
  }

  [[gnu::noinline]] void mark_freed(std::uintptr_t block, std::size_t size, std::uint64_t as_of);
  // These need the leaf lock.
  [[nodiscard]] Datum*& bucket_of(std::uintptr_t address);
  [[nodiscard]] std::shared_ptr<Datum> look_up(std::uintptr_t address);
  void unlink(Datum& datum);

  Runtime& runtime_;
  // Not members, so that only the pages in use take memory.
  static inline constinit std::array<std::atomic<std::uint64_t>, kBits / 64> bits_{};
  static inline constinit std::array<Datum*, kBuckets> buckets_{};
};

}  // namespace gsig::observe
