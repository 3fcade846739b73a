#include "handlers/record_table.hpp"

#include <algorithm>
#include <bit>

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

Record* RecordTable::search(const GTypeInstance* instance) const {
  return probe(instance, [&](const Record& record) {
    return record.instance_.load(std::memory_order_acquire) == instance;
  });
}

Record* RecordTable::find_carefully(const GTypeInstance* instance) {
  Shard& shard = shards_[shard_index(hash_of(instance))];
  const unsigned version = shard.version.load(std::memory_order_acquire);
  Record* record = search(instance);
  if (record != nullptr ||
      (version % 2 == 0 && shard.version.load(std::memory_order_relaxed) == version))
    return record;
  const SpinGuard guard(shard.lock);
  return search(instance);
}

[[gnu::noinline]] Record* RecordTable::lock_carefully(const GTypeInstance* instance,
                                                      LockHolder& self) {
  // A hit needs no look at the version, whose line other threads may be writing.
  for (Record* record = search(instance);; record = nullptr) {
    if (record == nullptr)
      record = find_carefully(instance);
    if (record == nullptr || lock_if_of(*record, instance, self))
      return record;
  }
}

std::span<RecordTable::Slot> RecordTable::slots_of(const Shard& shard) {
  return shard.array != nullptr ? shard.array->slots : std::span<Slot>();
}

std::size_t RecordTable::home_in(std::span<const Slot> slots, const Record& record) {
  return home_of(hash_of(record.instance()), kHashBits - std::countr_zero(slots.size()));
}

void RecordTable::place(std::span<Slot> slots, Record& record) {
  std::size_t index = home_in(slots, record);
  while (slots[index].load(std::memory_order_relaxed) != kEmpty)
    index = (index + 1) & (slots.size() - 1);
  slots[index].store(address_of(&record) | tag_of(hash_of(record.instance())),
                     std::memory_order_release);
}

// Moves back each later entry that a search could not reach across the hole.
void RecordTable::take_out(std::span<Slot> slots, const Record& record) {
  const auto wrap = [&](std::size_t index) { return index & (slots.size() - 1); };
  const auto entry_at = [&](std::size_t i) { return slots[i].load(std::memory_order_relaxed); };
  std::size_t hole = home_in(slots, record);
  while (record_in(entry_at(hole)) != &record)
    hole = wrap(hole + 1);
  for (std::size_t i = wrap(hole + 1); entry_at(i) != kEmpty; i = wrap(i + 1))
    if (wrap(i - home_in(slots, *record_in(entry_at(i)))) >= wrap(i - hole))
      slots[std::exchange(hole, i)].store(entry_at(i), std::memory_order_release);
  slots[hole].store(kEmpty, std::memory_order_release);
}

void RecordTable::grow(Shard& shard, Door& door) {
  constexpr std::size_t kFewestSlots = 8;
  const std::span<Slot> old = slots_of(shard);
  const std::size_t count = std::max(2 * old.size(), kFewestSlots);
  const std::span<Slot> slots(create_blankable_array<Slot>(count), count);
  for (const Slot& slot : old)
    if (Record* record = record_in(slot.load(std::memory_order_relaxed)))
      place(slots, *record);
  shard.array = create<Array>(slots, shard.array);
  door.slots.store(slots.data(), std::memory_order_release);
  door.shift.store(kHashBits - std::countr_zero(count), std::memory_order_release);
  if (!old.empty())
    blank(old);
}

Record& RecordTable::take_unused(Shard& shard) {
  if (shard.unused == nullptr)
    shard.unused = create<Vector<Record*>>();
  if (shard.unused->empty()) {
    // Batches spread the cost of alignment, and stay small beside what is in use.
    const std::size_t count = std::clamp<std::size_t>(shard.size / 16, 4, 256);
    shard.batches = create<Batch>(create_array<Record>(count), shard.batches);
    for (Record& record : std::span(shard.batches->records, count))
      shard.unused->push_back(&record);
  }
  return *shard.unused->pop_back();
}

void RecordTable::insert(GTypeInstance* instance) {
  const std::size_t index = shard_index(hash_of(instance));
  Shard& shard = shards_[index];
  const Change change(shard);
  if (search(instance) != nullptr)
    return;
  if (2 * shard.size >= slots_of(shard).size())
    grow(shard, doors_[index]);
  Record& record = take_unused(shard);
  record.instance_.store(instance, std::memory_order_release);
  place(slots_of(shard), record);
  ++shard.size;
}

LockedRecord RecordTable::lock_or_create(GTypeInstance* instance) {
  LockHolder& self = LockHolder::current();
  for (;; insert(instance)) {
    Record* record = search(instance);
    if (record != nullptr && lock_if_of(*record, instance, self)) [[likely]]
      return LockedRecord::adopt(*record, self);
  }
}

void RecordTable::unlock_and_trim(LockedRecord record) {
  if (!record->is_idle())
    return;
  record->handlers.clear();
  Shard& shard = shards_[shard_index(hash_of(record->instance()))];
  {
    const Change change(shard);
    take_out(slots_of(shard), *record);
    record->instance_.store(nullptr, std::memory_order_release);
    shard.unused->push_back(&*record);
    --shard.size;
  }
  std::exchange(record.record_, nullptr)->lock_.unlock_and_reset(*record.self_);
}

Vector<GTypeInstance*> RecordTable::all_instances() {
  Vector<GTypeInstance*> instances;
  for (Shard& shard : shards_) {
    const SpinGuard guard(shard.lock);
    for (const Slot& slot : slots_of(shard))
      if (const Record* record = record_in(slot.load(std::memory_order_relaxed)))
        instances.push_back(record->instance());
  }
  return instances;
}

}  // namespace gsig
