#include "handlers/record_table.hpp"

#include <algorithm>

#include "base/blankable.hpp"

namespace gsig {

// Holds the shard's lock, and keeps its version odd meanwhile. Every store that a search can see is
// a release, so a search that saw one also sees the odd version, or a later one.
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

Record* RecordTable::find_carefully(Shard& shard, const GTypeInstance* instance) {
  const unsigned version = shard.version.load(std::memory_order_acquire);
  Record* record = search(shard, instance);
  if (record != nullptr ||
      (version % 2 == 0 && shard.version.load(std::memory_order_relaxed) == version))
    return record;
  const SpinGuard guard(shard.lock);
  return search(shard, instance);
}

[[gnu::noinline]] Record* RecordTable::lock_carefully(const GTypeInstance* instance,
                                                      LockHolder& self) {
  for (;;) {
    Record* record = find_carefully(shard_of(instance), instance);
    if (record == nullptr || lock_if_of(*record, instance, self))
      return record;
  }
}

std::size_t RecordTable::bucket_count(const Shard& shard) {
  return shard.buckets != nullptr ? std::size_t{1} << (kHashBits - shard.buckets->shift) : 0;
}

void RecordTable::link(const Buckets& buckets, Record& record) {
  Link& first = buckets.links[index_of(record.instance(), buckets.shift)];
  record.next_.store(first.load(std::memory_order_relaxed), std::memory_order_release);
  first.store(&record, std::memory_order_release);
}

void RecordTable::grow(Shard& shard) {
  constexpr int kFirstBits = 3;
  const Buckets* old = shard.buckets;
  const std::size_t old_count = bucket_count(shard);
  const int shift = old != nullptr ? old->shift - 1 : kHashBits - kFirstBits;
  shard.buckets = create<Buckets>(
      shift, create_blankable_array<Link>(std::size_t{1} << (kHashBits - shift)), old);
  for (std::size_t i = 0; i < old_count; ++i)
    for (Record* record = old->links[i].load(std::memory_order_relaxed); record != nullptr;)
      link(*shard.buckets, *std::exchange(record, record->next_.load(std::memory_order_relaxed)));
  shard.links.store(shard.buckets->links, std::memory_order_release);
  shard.shift.store(shift, std::memory_order_release);
  if (old != nullptr)
    blank(std::span(old->links, old_count));
}

Record& RecordTable::take_unused(Shard& shard) {
  if (shard.unused == nullptr) {
    // Batches spread the cost of alignment, and stay small beside what is in use.
    const std::size_t count = std::clamp<std::size_t>(shard.size / 32, 4, 256);
    shard.batches = create<Batch>(create_array<Record>(count), shard.batches);
    for (Record& record : std::span(shard.batches->records, count))
      record.next_.store(std::exchange(shard.unused, &record), std::memory_order_release);
  }
  return *std::exchange(shard.unused, shard.unused->next_.load(std::memory_order_relaxed));
}

void RecordTable::insert(Shard& shard, GTypeInstance* instance) {
  const Change change(shard);
  if (search(shard, instance) != nullptr)
    return;
  if (4 * shard.size >= 5 * bucket_count(shard))
    grow(shard);
  Record& record = take_unused(shard);
  record.instance_.store(instance, std::memory_order_release);
  link(*shard.buckets, record);
  ++shard.size;
}

LockedRecord RecordTable::lock_or_create(GTypeInstance* instance) {
  Shard& shard = shard_of(instance);
  LockHolder& self = LockHolder::current();
  for (;; insert(shard, instance)) {
    Record* record = search(shard, instance);
    if (record != nullptr && lock_if_of(*record, instance, self)) [[likely]]
      return LockedRecord::adopt(*record, self);
  }
}

void RecordTable::unlock_and_trim(LockedRecord record) {
  if (!record->is_idle())
    return;
  record->handlers.clear();
  Shard& shard = shard_of(record->instance());
  {
    const Change change(shard);
    Link* link = &shard.buckets->links[index_of(record->instance(), shard.buckets->shift)];
    while (link->load(std::memory_order_relaxed) != &*record)
      link = &link->load(std::memory_order_relaxed)->next_;
    link->store(record->next_.load(std::memory_order_relaxed), std::memory_order_release);
    record->instance_.store(nullptr, std::memory_order_release);
    record->next_.store(std::exchange(shard.unused, &*record), std::memory_order_release);
    --shard.size;
  }
  std::exchange(record.record_, nullptr)->lock_.unlock_and_reset(*record.self_);
}

Vector<GTypeInstance*> RecordTable::all_instances() {
  Vector<GTypeInstance*> instances;
  for (Shard& shard : shards_) {
    const SpinGuard guard(shard.lock);
    for (std::size_t i = 0; i < bucket_count(shard); ++i)
      for (const Record* record = shard.buckets->links[i].load(std::memory_order_relaxed);
           record != nullptr; record = record->next_.load(std::memory_order_relaxed))
        instances.push_back(record->instance());
  }
  return instances;
}

}  // namespace gsig
