// One shard of the RecordTable: an array of entries that is probed linearly.
//
// An entry is a record's address, with a few bits of its hash as a tag in the bits that its
// alignment leaves free. So a search seldom reads a record that it does not want. With many
// objects, each record read is a wait for memory.
//
// A large array is followed by a Lead for each slot, to what an emission reads after the record. A
// search starts to fetch that, so that the two waits overlap.
//
// Invariants:
//  - Callers serialize changes. Every store that decides what a search finds is a release.
//  - An outgrown array is not freed, so a search that races with a change is safe, though it may go
//    astray or find its array blank.
#pragma once

#include <atomic>
#include <bit>
#include <cstdint>
#include <span>

#include "base/hash.hpp"
#include "base/hot_path.hpp"
#include "base/lead.hpp"
#include "base/memory.hpp"
#include "handlers/record.hpp"

namespace gsig {

class RecordSlots {
  using Entry = std::uintptr_t;
  using Slot = std::atomic<Entry>;

 public:
  // The high bits of a hash choose an entry's home, and its low bits are the tag.
  using Key = std::uint32_t;

  // What a search reads. It is seldom written, so its owner keeps it apart from what changes.
  class Door {
   public:
    // The first record that has the key's tag and fits, or null.
    //
    // Acquire throughout: pairs with the releases that publish arrays and records. The shift is
    // read first and written last, so an index never overruns the array.
    template <typename Predicate>
    [[gnu::always_inline]] Record* search(Key key, Predicate fits) const {
      const int shift = shift_.load(std::memory_order_acquire);
      const Slot* slots = slots_.load(std::memory_order_acquire);
      for (std::size_t index = key >> shift;;) {
        const Entry entry = slots[index].load(std::memory_order_acquire);
        Record* record = record_in(entry);
        if (GSIGNAL_SELDOM(record == nullptr))
          return nullptr;
        if (GSIGNAL_USUALLY(((entry ^ key) & kTagBits) == 0 && fits(*record))) {
          if (GSIGNAL_SELDOM(has_leads_.load(std::memory_order_relaxed)) &&
              capacity_at(shift) > kLargestSmall)
            lead_in(slots[capacity_at(shift) + index]).prefetch();
          return record;
        }
        index = (index + 1) & ~Key{0} >> shift;
        if (index == key >> shift)
          return nullptr;
      }
    }

    [[nodiscard]] bool is_large() const {
      return capacity_at(shift_.load(std::memory_order_relaxed)) > kLargestSmall;
    }

   private:
    friend RecordSlots;

    std::atomic<const Slot*> slots_{kNoSlots};
    std::atomic<int> shift_{kKeyBits - 1};  // Turns a key into an index.
    std::atomic<bool> has_leads_{false};    // Until then their pages are never touched.
  };

  [[nodiscard]] std::size_t size() const { return size_; }

  void insert(Key key, Record& record, Door& door);
  void erase(Key key, const Record& record);
  [[nodiscard]] Lead lead_of(Key key, const Record& record) const {
    return lead_at(*array_, index_of(key, record));
  }
  // Only if the door is_large().
  void set_lead(Key key, const Record& record, Lead lead, Door& door);

  template <typename Visitor>
  void for_each(Visitor visit) const {
    for (std::size_t i = 0; i < capacity(); ++i)
      if (const Record* record = record_in(entry_at(i)))
        visit(*record);
  }

 private:
  static constexpr int kKeyBits = 32;
  static constexpr std::size_t kLargestSmall = 256;
  static constexpr Entry kEmpty = 0;
  static constexpr Entry kTagBits = alignof(Record) - 1;
  static constexpr Slot kNoSlots[2] = {kEmpty, kEmpty};

  struct Array {
    std::span<Slot> slots;
    std::span<Slot> leads;  // Empty if the array is small.
    const Array* outgrown;
  };

  static Record* record_in(Entry entry) { return reinterpret_cast<Record*>(entry & ~kTagBits); }
  static Lead lead_in(const Slot& slot) {
    return std::bit_cast<Lead>(slot.load(std::memory_order_relaxed));
  }
  static std::size_t capacity_at(int shift) { return std::size_t{1} << (kKeyBits - shift); }

  [[nodiscard]] std::size_t capacity() const {
    return array_ != nullptr ? array_->slots.size() : 0;
  }
  [[nodiscard]] Entry entry_at(std::size_t index) const {
    return array_->slots[index].load(std::memory_order_relaxed);
  }
  [[nodiscard]] int shift() const;
  [[nodiscard]] std::size_t wrap(std::size_t index) const { return index & (capacity() - 1); }
  [[nodiscard]] bool is_full() const;
  [[nodiscard]] std::size_t index_of(Key key, const Record& record) const;
  [[nodiscard]] Lead lead_at(const Array& array, std::size_t index) const;
  void set(std::size_t index, Key key, Entry entry, Lead lead);
  void place(Key key, Entry entry, Lead lead);
  void grow(Door& door);

  const Array* array_ = nullptr;
  Key* keys_ = nullptr;  // For each slot, so that moving an entry reads no record.
  std::size_t size_ = 0;
  bool has_leads_ = false;
};

}  // namespace gsig
