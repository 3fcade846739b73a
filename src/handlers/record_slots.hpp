// One shard of the RecordTable: an array of entries that is probed linearly.
//
// An entry is a record's address, with a few bits of its hash as a tag in the bits that its
// alignment leaves free. So a search seldom reads a record that it does not want. With many
// objects, each record read is a wait for memory.
//
// A large array is followed by a PrefetchHint for each slot, to what an emission reads after the
// record. A search starts to fetch that, so that the two waits overlap.
//
// Invariants:
//  - Callers serialize changes. Every store that decides what a search finds is a release.
//  - There is one array of each size, which is never freed, and is empty while another is in use.
//    So a search that races with a change is safe, though it may go astray.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <span>

#include "base/hash.hpp"
#include "base/hot_path.hpp"
#include "base/memory.hpp"
#include "base/prefetch_hint.hpp"
#include "handlers/record.hpp"

namespace gsig {

class RecordSlots {
  using Entry = std::uintptr_t;
  using Slot = std::atomic<Entry>;
  static constexpr unsigned kKeyBits = 32;

 public:
  // The high bits of a hash choose an entry's home, and its low bits are the tag.
  using Key = std::uint32_t;

  // What a search reads. It is seldom written, so its owner keeps it apart from what changes.
  class ReadView {
   public:
    // The first record that has the key's tag and fits, or null.
    //
    // Acquire throughout: pairs with the releases that publish arrays and records.
    template <typename Predicate>
    [[gnu::always_inline]] Record* search(Key key, Predicate fits) const {
      const std::uintptr_t word = word_.load(std::memory_order_acquire);
      const auto* slots = reinterpret_cast<const Slot*>(word & ~(kShiftBits | kHasHints));
      const unsigned shift = word & kShiftBits;
      if (GSIGNAL_SELDOM(word == 0))
        return nullptr;
      for (std::size_t index = key >> shift;;) {
        const Entry entry = slots[index].load(std::memory_order_acquire);
        Record* record = record_in(entry);
        if (GSIGNAL_SELDOM(record == nullptr))
          return nullptr;
        if (GSIGNAL_USUALLY(((entry ^ key) & kTagBits) == 0 && fits(*record))) {
          if (GSIGNAL_SELDOM((word & kHasHints) != 0))
            hint_in(slots[capacity_at(shift) + index]).prefetch();
          return record;
        }
        index = (index + 1) & ~Key{0} >> shift;
        // An array is never full, but one that changes under the search may show it no empty slot.
        if (index == key >> shift)
          return nullptr;
      }
    }

    [[nodiscard]] bool is_large() const {
      const std::uintptr_t word = word_.load(std::memory_order_relaxed);
      return word != 0 && capacity_at(word & kShiftBits) > kLargestSmall;
    }

   private:
    friend RecordSlots;

    static constexpr std::uintptr_t kShiftBits = kKeyBits - 1;  // They turn a key into an index.
    static constexpr std::uintptr_t kHasHints = kKeyBits;
    static_assert(kHasHints < kCacheLine);

    // The array's address and those two, in one word so that an index never overruns its array.
    std::atomic<std::uintptr_t> word_{0};
  };

  void insert(Key key, Record& record, ReadView& view);
  void erase(Key key, const Record& record, ReadView& view);
  [[nodiscard]] PrefetchHint hint_of(Key key, const Record& record) const {
    return hint_at(slots_, index_of(key, record));
  }
  // Only if the view is_large().
  void set_prefetch_hint(Key key, const Record& record, PrefetchHint hint, ReadView& view);

  template <typename Visitor>
  void for_each(Visitor visit) const {
    for (std::size_t i = 0; i < capacity(); ++i)
      if (const Record* record = record_in(entry_at(i)))
        visit(*record);
  }

 private:
  static constexpr std::size_t kLargestSmall = 1024;
  static constexpr Entry kEmpty = 0;
  static constexpr Entry kTagBits = alignof(Record) - 1;

  static Record* record_in(Entry entry) { return reinterpret_cast<Record*>(entry & ~kTagBits); }
  static PrefetchHint hint_in(const Slot& slot) {
    return std::bit_cast<PrefetchHint>(slot.load(std::memory_order_relaxed));
  }
  static std::size_t capacity_at(unsigned shift) { return std::size_t{1} << (kKeyBits - shift); }

  [[nodiscard]] std::size_t capacity() const { return slots_.size(); }
  [[nodiscard]] Entry entry_at(std::size_t index) const {
    return slots_[index].load(std::memory_order_relaxed);
  }
  [[nodiscard]] unsigned shift() const { return kKeyBits - std::countr_zero(capacity()); }
  [[nodiscard]] std::size_t wrap(std::size_t index) const { return index & (capacity() - 1); }
  [[nodiscard]] bool is_full() const;
  [[nodiscard]] std::size_t index_of(Key key, const Record& record) const;
  [[nodiscard]] bool has_hints(std::span<const Slot> slots) const {
    return has_hints_ && slots.size() > kLargestSmall;
  }
  [[nodiscard]] PrefetchHint hint_at(std::span<const Slot> slots, std::size_t index) const;
  void set(std::size_t index, Key key, Entry entry, PrefetchHint hint);
  void place(Key key, Entry entry, PrefetchHint hint);
  void resize(std::size_t count, ReadView& view);
  void publish(ReadView& view) const;

  std::span<Slot> slots_;
  Key* keys_ = nullptr;  // For each slot, so that moving an entry reads no record.
  std::size_t size_ = 0;
  bool has_hints_ = false;
  std::array<Slot*, kKeyBits> arrays_{};  // By their shifts.
};

}  // namespace gsig
