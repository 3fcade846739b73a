#include "handlers/record_slots.hpp"

#include <algorithm>
#include <bit>

#include "base/blankable.hpp"

namespace gsig {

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

PrefetchHint RecordSlots::hint_at(std::span<const Slot> slots, std::size_t index) const {
  return has_hints(slots) ? hint_in(slots.data()[slots.size() + index]) : PrefetchHint();
}

void RecordSlots::set(std::size_t index, Key key, Entry entry, PrefetchHint hint) {
  keys_[index] = key;
  if (has_hints(slots_))
    slots_.data()[capacity() + index].store(std::bit_cast<Entry>(hint), std::memory_order_relaxed);
  slots_[index].store(entry, std::memory_order_release);
}

void RecordSlots::place(Key key, Entry entry, PrefetchHint hint) {
  std::size_t index = key >> shift();
  while (entry_at(index) != kEmpty)
    index = wrap(index + 1);
  set(index, key, entry, hint);
}

void RecordSlots::publish(ReadView& view) const {
  view.word_.store(
      address_of(slots_.data()) | shift() | (has_hints(slots_) ? ReadView::kHasHints : 0),
      std::memory_order_release);
}

void RecordSlots::resize(std::size_t count, ReadView& view) {
  const auto with_hints = [](std::size_t slots) {
    return slots > kLargestSmall ? 2 * slots : slots;
  };
  Slot*& array = arrays_[kKeyBits - std::countr_zero(count)];
  if (array == nullptr)
    array = create_blankable_array<Slot>(with_hints(count));
  const std::span<Slot> old = std::exchange(slots_, std::span(array, count));
  Key* old_keys = std::exchange(keys_, allocate<Key>(count));
  for (std::size_t i = 0; i < old.size(); ++i)
    if (const Entry entry = old[i].load(std::memory_order_relaxed); entry != kEmpty)
      place(old_keys[i], entry, hint_at(old, i));
  deallocate(old_keys);
  publish(view);

  // Blanking may change nothing, and a later size may be this one again.
  for (Slot& slot : old)
    slot.store(kEmpty, std::memory_order_release);
  if (!old.empty())
    blank(std::span(old.data(), with_hints(old.size())));
}

void RecordSlots::insert(Key key, Record& record, ReadView& view) {
  constexpr std::size_t kFewestSlots = 16;
  if (is_full())
    resize(std::max(2 * capacity(), kFewestSlots), view);
  place(key, address_of(&record) | (key & kTagBits), PrefetchHint());
  ++size_;
}

// Moves back each later entry that a search could not reach across the hole.
void RecordSlots::erase(Key key, const Record& record, ReadView& view) {
  const unsigned to_home = shift();
  std::size_t hole = index_of(key, record);
  for (std::size_t i = wrap(hole + 1); entry_at(i) != kEmpty; i = wrap(i + 1))
    if (wrap(i - (keys_[i] >> to_home)) >= wrap(i - hole))
      set(std::exchange(hole, i), keys_[i], entry_at(i), hint_at(slots_, i));
  slots_[hole].store(kEmpty, std::memory_order_release);
  // An array of less than a page has nothing to give back.
  if (16 * --size_ < capacity() && is_whole_pages(slots_.size_bytes()))
    resize(capacity() / 4, view);
}

void RecordSlots::set_prefetch_hint(Key key, const Record& record, PrefetchHint hint,
                                    ReadView& view) {
  // Searches begin to read hints only now, so a program that sets none never touches their pages.
  if (!std::exchange(has_hints_, true))
    publish(view);
  const std::size_t index = index_of(key, record);
  set(index, key, entry_at(index), hint);
}

}  // namespace gsig
