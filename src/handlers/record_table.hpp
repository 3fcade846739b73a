// Finds the Record of an instance from its address, without a lock and without writing.
//
// The table is split into shards, each a chained hash table whose links are the records themselves.
//
// Invariants:
//  - A shard's lock serializes its changes. It is taken after a record's lock, never before.
//  - Neither records nor outgrown bucket arrays are freed, so a search that races with a change is
//    safe, though it may go astray or find its array blank. A hit is confirmed under the record's
//    lock, and a miss by the shard's version, which is odd during a change.
#pragma once

#include <array>
#include <atomic>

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
    Record* record = find_and_lock(instance, self);
    return record != nullptr ? LockedRecord::adopt(*record, self) : LockedRecord();
  }

  // The same, for LockedRecord::adopt().
  [[nodiscard]] [[gnu::always_inline]] Record* find_and_lock(const GTypeInstance* instance,
                                                             LockHolder& self) {
    Record* record = search(shard_of(instance), instance);
    return record != nullptr && lock_if_of(*record, instance, self)
               ? record
               : lock_carefully(instance, self);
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
  using Link = std::atomic<Record*>;

  struct Buckets {
    int shift;  // Turns a hash, less its shard bits, into an index.
    Link* links;
    const Buckets* outgrown;
  };

  // Only a leak checker reads these. It cannot reach the records through the buckets.
  struct Batch {
    Record* records;
    const Batch* earlier;
  };

  struct Shard {
    // Every search reads this line, and only growth writes it.
    alignas(kCacheLine) std::atomic<Link*> links{nullptr};
    std::atomic<int> shift{0};

    alignas(kCacheLine) std::atomic<unsigned> version{0};
    SpinLock lock;
    std::size_t size = 0;
    Record* unused = nullptr;
    const Batch* batches = nullptr;
    const Buckets* buckets = nullptr;
  };

  class Change;

  static constexpr int kHashBits = 64;
  static constexpr int kShardBits = 6;

  static Hash hash_of(const GTypeInstance* instance) { return hash_word(address_of(instance)); }
  static std::size_t index_of(const GTypeInstance* instance, int shift) {
    return hash_of(instance) << kShardBits >> shift;
  }
  Shard& shard_of(const GTypeInstance* instance) {
    return shards_[hash_of(instance) >> (kHashBits - kShardBits)];
  }

  // Acquire throughout: pairs with the releases that publish arrays and records. The shift is read
  // first and written last, so an index never overruns the array.
  [[gnu::always_inline]] static Record* search(const Shard& shard, const GTypeInstance* instance) {
    const int shift = shard.shift.load(std::memory_order_acquire);
    if (shift == 0) [[unlikely]]
      return nullptr;
    const Link* links = shard.links.load(std::memory_order_acquire);
    Record* record = links[index_of(instance, shift)].load(std::memory_order_acquire);
    for (; record != nullptr; record = record->next_.load(std::memory_order_acquire)) {
      // Its second line is needed next, and this way the two misses overlap.
      __builtin_prefetch(reinterpret_cast<const char*>(record) + kCacheLine);
      if (record->instance_.load(std::memory_order_acquire) == instance) [[likely]]
        break;
    }
    return record;
  }

  Record* lock_carefully(const GTypeInstance* instance, LockHolder& self);
  static Record* find_carefully(Shard& shard, const GTypeInstance* instance);
  static void insert(Shard& shard, GTypeInstance* instance);
  static Record& take_unused(Shard& shard);
  static void grow(Shard& shard);
  static void link(const Buckets& buckets, Record& record);
  static std::size_t bucket_count(const Shard& shard);

  std::array<Shard, 1 << kShardBits> shards_;
};

[[gnu::visibility("hidden")]] inline constinit RecordTable records;

}  // namespace gsig
