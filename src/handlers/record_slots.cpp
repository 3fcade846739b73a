#include "handlers/record_slots.hpp"

#include <algorithm>
#include <bit>

#include "base/blankable.hpp"

namespace gsig {

int RecordSlots::shift() const { return kKeyBits - std::countr_zero(capacity()); }

// A small array is kept sparse, for short searches. A large one is kept dense, to stay in the
// cache.
bool RecordSlots::is_full() const {
  constexpr std::size_t kLargestSparse = 256;
  return capacity() <= kLargestSparse ? 2 * size_ >= capacity() : 5 * size_ >= 4 * capacity();
}

void RecordSlots::set(std::size_t index, Key key, Entry entry) {
  keys_[index] = key;
  array_->slots[index].store(entry, std::memory_order_release);
}

void RecordSlots::place(Key key, Entry entry) {
  std::size_t index = key >> shift();
  while (entry_at(index) != kEmpty)
    index = wrap(index + 1);
  set(index, key, entry);
}

void RecordSlots::grow(Door& door) {
  constexpr std::size_t kFewestSlots = 8;
  const std::span<Slot> old = array_ != nullptr ? array_->slots : std::span<Slot>();
  const std::size_t count = std::max(2 * old.size(), kFewestSlots);
  array_ = create<Array>(std::span(create_blankable_array<Slot>(count), count), array_);
  Key* old_keys = std::exchange(keys_, allocate<Key>(count));
  for (std::size_t i = 0; i < old.size(); ++i)
    if (const Entry entry = old[i].load(std::memory_order_relaxed); entry != kEmpty)
      place(old_keys[i], entry);
  deallocate(old_keys);

  door.slots_.store(array_->slots.data(), std::memory_order_release);
  door.shift_.store(shift(), std::memory_order_release);
  if (!old.empty())
    blank(old);
}

void RecordSlots::insert(Key key, Record& record, Door& door) {
  if (is_full())
    grow(door);
  place(key, address_of(&record) | (key & kTagBits));
  ++size_;
}

// Moves back each later entry that a search could not reach across the hole.
void RecordSlots::erase(Key key, const Record& record) {
  const int to_home = shift();
  std::size_t hole = key >> to_home;
  while (record_in(entry_at(hole)) != &record)
    hole = wrap(hole + 1);
  for (std::size_t i = wrap(hole + 1); entry_at(i) != kEmpty; i = wrap(i + 1))
    if (wrap(i - (keys_[i] >> to_home)) >= wrap(i - hole))
      set(std::exchange(hole, i), keys_[i], entry_at(i));
  array_->slots[hole].store(kEmpty, std::memory_order_release);
  --size_;
}

}  // namespace gsig
