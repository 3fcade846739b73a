#include "handlers/record_table.hpp"

#include "handlers/hazard.hpp"

namespace gsig {

// Holds the shard's lock, and keeps its version odd meanwhile. Every store that decides what a
// search finds is a release, so a search that saw one also sees the odd version, or a later one.
class RecordTable::Change {
 public:
  explicit Change(Shard& shard) : guard_(shard.lock), version_(shard.version) { advance(); }
  Change(const Change&) = delete;
  Change& operator=(const Change&) = delete;
  ~Change() { advance(); }

 private:
  void advance() {
    version_.store(version_.load(std::memory_order_relaxed) + 1, std::memory_order_release);
  }

  SpinGuard guard_;
  std::atomic<unsigned>& version_;
};

Record* RecordTable::search(const GTypeInstance* instance) const {
  return search(instance, [&](const Record& record) {
    return record.instance_.load(std::memory_order_acquire) == instance;
  });
}

Record* RecordTable::find_carefully(const GTypeInstance* instance) {
  Shard& shard = shards_[shard_of(instance)];
  const unsigned version = shard.version.load(std::memory_order_acquire);
  Record* record = search(instance);
  // A miss counts only if no change overlapped the search. Otherwise it is repeated under the lock.
  if (record != nullptr ||
      (version % 2 == 0 && shard.version.load(std::memory_order_relaxed) == version))
    return record;
  const SpinGuard guard(shard.lock);
  return search(instance);
}

[[gnu::noinline]] PassedLock RecordTable::lock_carefully(const GTypeInstance* instance) {
  LockHolder& self = LockHolder::current();
  self.wake_watchers();  // As below.
  for (;;) {
    Record* record = find_carefully(instance);
    if (record == nullptr || lock_under_hazard(*record, instance, self))
      return PassedLock(record);
  }
}

[[gnu::noinline]] bool RecordTable::lock_under_hazard(Record& record, const GTypeInstance* instance,
                                                      LockHolder& self) {
  self.wake_watchers();  // A failed try owes them that, and no lock may follow.
  const Hazard hazard(record);
  // This also spares another instance's record a wait that would end its bias.
  if (record.instance_.load() != instance)
    return false;
  record.lock_.lock(self);
  if (record.instance() == instance) [[likely]]
    return true;
  // It may be unused, and must then have no bias.
  record.lock_.unlock_and_reset(self);
  return false;
}

Record& RecordTable::find_or_insert(GTypeInstance* instance) {
  const std::size_t index = shard_of(instance);
  Shard& shard = shards_[index];
  const Change change(shard);
  // Another thread may have made it since the caller searched.
  if (Record* existing = search(instance))
    return *existing;
  Record& record = shard.stock.take();
  record.instance_.store(instance, std::memory_order_release);
  shard.slots.insert(key_of(instance), record, views_[index]);
  return record;
}

LockedRecord RecordTable::lock_or_create(GTypeInstance* instance) {
  LockHolder& self = LockHolder::current();
  // A new record is idle until it is locked, so another thread may give it up first.
  PassedLock lock = lock_if_of(search(instance), instance, self);
  while (GSIGNAL_SELDOM(!lock))
    lock = lock_if_of(&find_or_insert(instance), instance, self);
  self.begin_change();
  return LockedRecord(lock, self);
}

void RecordTable::set_prefetch_hint(const Record& record, PrefetchHint hint) {
  const std::size_t index = shard_of(record.instance());
  const SpinGuard guard(shards_[index].lock);
  shards_[index].slots.set_prefetch_hint(key_of(record.instance()), record, hint, views_[index]);
}

[[gnu::noinline]] void RecordTable::unlock_and_trim(LockedRecord record) {
  if (!record->is_idle())
    return;
  record.holder().begin_change();
  record->handlers.clear();
  Record& idle = *record.pass().get();
  const std::size_t index = shard_of(idle.instance());
  Shard& shard = shards_[index];
  const Change change(shard);
  shard.slots.erase(key_of(idle.instance()), idle, views_[index]);
  idle.instance_.store(nullptr);  // Sequentially consistent: pairs with a Hazard.
  idle.lock_.unlock_and_reset(record.holder());
  shard.stock.give_back(idle);
  record.holder().end_change();
}

Vector<GTypeInstance*> RecordTable::all_instances() {
  Vector<GTypeInstance*> instances;
  for (Shard& shard : shards_) {
    const SpinGuard guard(shard.lock);
    shard.slots.for_each([&](const Record& record) { instances.push_back(record.instance()); });
  }
  return instances;
}

}  // namespace gsig
