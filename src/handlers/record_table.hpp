// Finds the Record of an instance from its address, without a lock and without writing.
//
// The table is split into shards, each with its own slots and its own stock of records.
//
// Invariants:
//  - A shard's lock serializes its changes. It is taken after a record's lock, never before.
//  - A search that races with a change may go astray. So a hit is confirmed under the record's
//    lock, and a miss by the shard's version, which is odd during a change.
#pragma once

#include <array>
#include <atomic>

#include "base/hash.hpp"
#include "base/spin_lock.hpp"
#include "base/vector.hpp"
#include "handlers/record.hpp"
#include "handlers/record_slots.hpp"
#include "handlers/record_stock.hpp"

namespace gsig {

class RecordTable {
 public:
  // Holds nothing if the instance has no record.
  [[gnu::always_inline]] LockedRecord lock(const GTypeInstance* instance) {
    const PassedLock lock = find_and_lock(instance);
    if (!lock)
      return {};
    LockHolder& self = *PerThread<LockHolder>::current_if_any();
    self.begin_change();
    return LockedRecord(lock, self);
  }

  // The same for an emission, which changes nothing.
  [[gnu::always_inline]] PassedLock find_and_lock(const GTypeInstance* instance) {
    const PassedLock lock = try_lock(instance);
    return GSIGNAL_USUALLY(lock) ? lock : lock_carefully(instance);
  }

  // The same if the lock is biased to this thread. It calls nothing, and failure proves nothing.
  [[gnu::always_inline]] PassedLock try_lock(const GTypeInstance* instance) {
    Record* record = likely_record(instance);
    if (record == nullptr) [[unlikely]]
      return {};
    return PassedLock(try_lock_if_of(*record, instance) ? record : nullptr);
  }

  // For a record that was the instance's, or null. Until it is locked, a record may pass to another
  // instance, or be given up.
  [[gnu::always_inline]] static PassedLock lock_if_of(Record* record, const GTypeInstance* instance,
                                                      LockHolder& self) {
    const bool is_locked =
        record != nullptr && (GSIGNAL_USUALLY(try_lock_if_of(*record, instance)) ||
                              lock_under_hazard(*record, instance, self));
    return PassedLock(is_locked ? record : nullptr);
  }

  LockedRecord lock_or_create(GTypeInstance* instance);

  // Only a table that outgrows the cache keeps hints. The record is locked.
  [[nodiscard]] bool wants_prefetch_hint(const Record& record) const {
    return views_[shard_of(record.instance())].is_large();
  }
  void set_prefetch_hint(const Record& record, PrefetchHint hint);

  // Unlocks the record, and gives it up for reuse if it is idle.
  void unlock_and_trim(LockedRecord record);

  [[nodiscard]] Vector<GTypeInstance*> all_instances();
  // For an observer that has to know which memory is the engine's. It takes no lock.
  [[nodiscard]] const void* address_of_record(const GTypeInstance* instance) const {
    return search(instance);
  }

 private:
  struct alignas(kCacheLine) Shard {
    std::atomic<unsigned> version{0};
    SpinLock lock;
    RecordSlots slots;
    RecordStock stock;
  };

  class Change;

  // Each shard keeps a page of records and a few small arrays for good.
  static constexpr int kShardBits = 4;

  static Hash hash_of(const GTypeInstance* instance) { return hash_word(address_of(instance)); }
  static std::size_t shard_of(const GTypeInstance* instance) {
    return hash_of(instance) >> (64 - kShardBits);
  }
  static RecordSlots::Key key_of(const GTypeInstance* instance) {
    return static_cast<RecordSlots::Key>(hash_of(instance) >> (32 - kShardBits));
  }

  template <typename Predicate>
  [[gnu::always_inline]] Record* search(const GTypeInstance* instance, Predicate fits) const {
    return views_[shard_of(instance)].search(key_of(instance), fits);
  }

  // Goes by the tag alone, and so reads no record.
  [[nodiscard]] [[gnu::always_inline]] Record* likely_record(const GTypeInstance* instance) const {
    return search(instance, [](const Record& /*any*/) { return true; });
  }
  [[nodiscard]] Record* search(const GTypeInstance* instance) const;
  Record* find_carefully(const GTypeInstance* instance);
  PassedLock lock_carefully(const GTypeInstance* instance);
  Record& find_or_insert(GTypeInstance* instance);

  [[gnu::always_inline]] static bool try_lock_if_of(Record& record, const GTypeInstance* instance) {
    return record.lock_.try_lock_if([&] { return record.instance() == instance; });
  }
  static bool lock_under_hazard(Record& record, const GTypeInstance* instance, LockHolder& self);

  alignas(kCacheLine) std::array<RecordSlots::ReadView, 1 << kShardBits> views_;
  std::array<Shard, 1 << kShardBits> shards_;
};

[[gnu::visibility("hidden")]] inline constinit RecordTable records;

}  // namespace gsig
