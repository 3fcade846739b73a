#include "handlers/record_slots.hpp"

#include <algorithm>
#include <bit>

#include "base/blankable.hpp"

namespace gsig {

int RecordSlots::shift() const { return kKeyBits - std::countr_zero(capacity()); }

// A small array is kept sparse, for short searches. A large one is kept dense, to stay in the
// cache.
bool RecordSlots::is_full() const {
  return capacity() <= kLargestSmall ? 2 * size_ >= capacity() : 5 * size_ >= 4 * capacity();
}

std::size_t RecordSlots::index_of(Key key, const Record& record) const {
  std::size_t index = key >> shift();
  while (record_in(entry_at(index)) != &record)
    index = wrap(index + 1);
  return index;
}

Lead RecordSlots::lead_at(const Array& array, std::size_t index) const {
  return has_leads_ ? lead_in(array.leads[index]) : Lead();
}

void RecordSlots::set(std::size_t index, Key key, Entry entry, Lead lead) {
  keys_[index] = key;
  if (has_leads_)
    array_->leads[index].store(std::bit_cast<Entry>(lead), std::memory_order_relaxed);
  array_->slots[index].store(entry, std::memory_order_release);
}

void RecordSlots::place(Key key, Entry entry, Lead lead) {
  std::size_t index = key >> shift();
  while (entry_at(index) != kEmpty)
    index = wrap(index + 1);
  set(index, key, entry, lead);
}

void RecordSlots::grow(Door& door) {
  constexpr std::size_t kFewestSlots = 8;
  const Array old = array_ != nullptr ? *array_ : Array{};
  const std::size_t count = std::max(2 * old.slots.size(), kFewestSlots);
  const std::size_t lead_count = count > kLargestSmall ? count : 0;
  Slot* words = create_blankable_array<Slot>(count + lead_count);
  array_ = create<Array>(std::span(words, count), std::span(words + count, lead_count), array_);
  Key* old_keys = std::exchange(keys_, allocate<Key>(count));
  for (std::size_t i = 0; i < old.slots.size(); ++i)
    if (const Entry entry = old.slots[i].load(std::memory_order_relaxed); entry != kEmpty)
      place(old_keys[i], entry, lead_at(old, i));
  deallocate(old_keys);

  door.slots_.store(words, std::memory_order_release);
  door.shift_.store(shift(), std::memory_order_release);
  if (!old.slots.empty())
    blank(std::span(old.slots.data(), old.slots.size() + old.leads.size()));
}

void RecordSlots::insert(Key key, Record& record, Door& door) {
  if (is_full())
    grow(door);
  place(key, address_of(&record) | (key & kTagBits), Lead());
  ++size_;
}

// Moves back each later entry that a search could not reach across the hole.
void RecordSlots::erase(Key key, const Record& record) {
  const int to_home = shift();
  std::size_t hole = index_of(key, record);
  for (std::size_t i = wrap(hole + 1); entry_at(i) != kEmpty; i = wrap(i + 1))
    if (wrap(i - (keys_[i] >> to_home)) >= wrap(i - hole))
      set(std::exchange(hole, i), keys_[i], entry_at(i), lead_at(*array_, i));
  array_->slots[hole].store(kEmpty, std::memory_order_release);
  --size_;
}

void RecordSlots::set_lead(Key key, const Record& record, Lead lead, Door& door) {
  if (!std::exchange(has_leads_, true))
    door.has_leads_.store(true, std::memory_order_relaxed);
  const std::size_t index = index_of(key, record);
  set(index, key, entry_at(index), lead);
}

}  // namespace gsig
