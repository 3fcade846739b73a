// Finds the Record of an instance from its address, without a lock and without writing.
//
// The table is split into shards, each an array of entries that is probed linearly. An entry
// carries a few bits of its instance's hash, so a search seldom reads a record that it does not
// want. With many objects, each record read is a wait for memory.
//
// Invariants:
//  - A shard's lock serializes its changes. It is taken after a record's lock, never before.
//  - Neither records nor outgrown arrays are freed, so a search that races with a change is safe,
//    though it may go astray or find its array blank. A hit is confirmed under the record's lock,
//    and a miss by the shard's version, which is odd during a change.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>

#include "base/hash.hpp"
#include "base/spin_lock.hpp"
#include "base/vector.hpp"
#include "handlers/record.hpp"

namespace gsig {

class RecordTable {
 public:
  // Holds nothing if the instance has no record.
  [[gnu::always_inline]] LockedRecord lock(const GTypeInstance* instance) {
    LockHolder& self = LockHolder::current();
    Record* record = try_lock(instance, self);
    if (record == nullptr) [[unlikely]]
      record = lock_carefully(instance, self);
    return record != nullptr ? LockedRecord::adopt(*record, self) : LockedRecord();
  }

  // The usual case of lock(), for LockedRecord::adopt(). It calls nothing, and null proves nothing.
  [[nodiscard]] [[gnu::always_inline]] Record* try_lock(const GTypeInstance* instance,
                                                        LockHolder& self) {
    Record* record = probe(instance, [](const Record& /*likely*/) { return true; });
    if (record == nullptr || !record->lock_.try_lock(self)) [[unlikely]]
      return nullptr;
    if (record->instance() == instance) [[likely]]
      return record;
    record->lock_.unlock(self);
    return nullptr;
  }

  // Until it is locked, a record may pass to another instance.
  [[gnu::always_inline]] static bool lock_if_of(Record& record, const GTypeInstance* instance,
                                                LockHolder& self) {
    record.lock_.lock(self);
    if (record.instance() == instance) [[likely]]
      return true;
    record.lock_.unlock(self);
    return false;
  }

  LockedRecord lock_or_create(GTypeInstance* instance);

  // Unlocks the record, and gives it up for reuse if it is idle.
  void unlock_and_trim(LockedRecord record);

  [[nodiscard]] Vector<GTypeInstance*> all_instances();

 private:
  // A record's address, with a tag in the bits that its alignment leaves free. No tag is 0.
  using Entry = std::uintptr_t;
  using Slot = std::atomic<Entry>;
  static constexpr Entry kEmpty = 0;
  static constexpr Entry kTagBits = alignof(Record) - 1;

  static constexpr int kHashBits = 64;
  static constexpr int kShardBits = 6;

  struct Array {
    std::span<Slot> slots;
    const Array* outgrown;
  };

  // Only a leak checker reads these. It cannot reach the records through the slots.
  struct Batch {
    Record* records;
    const Batch* earlier;
  };

  // What every search reads, and only growth writes.
  struct Door {
    std::atomic<const Slot*> slots{kNoSlots};
    std::atomic<int> shift{kHashBits - 1};  // Turns a hash, less its shard bits, into an index.
  };

  struct alignas(kCacheLine) Shard {
    std::atomic<unsigned> version{0};
    SpinLock lock;
    std::size_t size = 0;
    const Array* array = nullptr;
    Vector<Record*>* unused = nullptr;
    const Batch* batches = nullptr;
  };

  class Change;

  static constexpr Slot kNoSlots[2] = {kEmpty, kEmpty};

  static Hash hash_of(const GTypeInstance* instance) { return hash_word(address_of(instance)); }
  static std::size_t shard_index(Hash hash) { return hash >> (kHashBits - kShardBits); }
  static std::size_t home_of(Hash hash, int shift) { return hash << kShardBits >> shift; }
  static Entry tag_of(Hash hash) { return (hash >> 24 & kTagBits) | 1; }
  static Record* record_in(Entry entry) { return reinterpret_cast<Record*>(entry & ~kTagBits); }

  // The first record that has the instance's tag and fits.
  //
  // Acquire throughout: pairs with the releases that publish arrays and records. The shift is read
  // first and written last, so an index never overruns the array.
  template <typename Predicate>
  [[gnu::always_inline]] Record* probe(const GTypeInstance* instance, Predicate fits) const {
    const Hash hash = hash_of(instance);
    const Door& door = doors_[shard_index(hash)];
    const int shift = door.shift.load(std::memory_order_acquire);
    const Slot* slots = door.slots.load(std::memory_order_acquire);
    const Entry tag = tag_of(hash);
    const std::size_t home = home_of(hash, shift);
    for (std::size_t index = home;;) {
      const Entry untagged = slots[index].load(std::memory_order_acquire) ^ tag;
      if ((untagged & kTagBits) == 0 && fits(*reinterpret_cast<Record*>(untagged))) [[likely]]
        return reinterpret_cast<Record*>(untagged);
      index = (index + 1) & ~Hash{0} >> shift;
      if ((untagged ^ tag) == kEmpty || index == home)
        return nullptr;
    }
  }

  [[nodiscard]] Record* search(const GTypeInstance* instance) const;
  Record* find_carefully(const GTypeInstance* instance);
  Record* lock_carefully(const GTypeInstance* instance, LockHolder& self);
  void insert(GTypeInstance* instance);
  static Record& take_unused(Shard& shard);
  static void grow(Shard& shard, Door& door);
  static std::span<Slot> slots_of(const Shard& shard);
  static std::size_t home_in(std::span<const Slot> slots, const Record& record);
  static void place(std::span<Slot> slots, Record& record);
  static void take_out(std::span<Slot> slots, const Record& record);

  alignas(kCacheLine) std::array<Door, 1 << kShardBits> doors_;
  std::array<Shard, 1 << kShardBits> shards_;
};

[[gnu::visibility("hidden")]] inline constinit RecordTable records;

}  // namespace gsig
