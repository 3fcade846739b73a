// A hash set of pointers to permanent objects, searched without a lock. `T` has a hash().
//
// Invariants:
//  - Callers serialize insert(). Nothing is ever removed.
//  - A table is at most half full and its last slot is empty, so every search ends.
//  - An outgrown table is kept, since a reader may still be in it.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <limits>

#include "base/hash.hpp"
#include "base/memory.hpp"

namespace gsig {

template <typename T>
class AppendOnlySet {
 public:
  // Misses no object whose insertion has returned.
  template <typename Predicate>
  [[nodiscard]] [[gnu::always_inline]] T* find(Hash hash, Predicate is_wanted) const {
    T* found = find_quickly(hash, is_wanted);
    if (found != nullptr) [[likely]]
      return found;
    const Table* table = table_.load(std::memory_order_acquire);
    return table != nullptr ? search(table->slots + (hash >> table->shift), is_wanted) : nullptr;
  }

  // One load less, but it may miss anything while the table grows.
  template <typename Predicate>
  [[nodiscard]] [[gnu::always_inline]] T* find_quickly(Hash hash, Predicate is_wanted) const {
    // Acquire throughout: pairs with the releases that publish a table and an object. The shift is
    // read first and written last, so an index never overruns the table.
    const int shift = shift_.load(std::memory_order_acquire);
    return search(slots_.load(std::memory_order_acquire) + (hash >> shift), is_wanted);
  }

  void insert(T& object) {
    ++size_;
    const Table* table = table_.load(std::memory_order_relaxed);
    while (table == nullptr || 2 * size_ > table->homes() || !table->place(object))
      table = grow(table);
  }

 private:
  using Slot = std::atomic<T*>;
  static constexpr int kHashBits = std::numeric_limits<Hash>::digits;
  static constexpr int kFirstBits = 6;
  // Probing does not wrap around, but runs into these slots. The last of them stays empty.
  static constexpr std::size_t kSpareSlots = 32;

  struct Table {
    [[nodiscard]] std::size_t homes() const { return std::size_t{1} << (kHashBits - shift); }
    [[nodiscard]] std::size_t usable() const { return homes() + kSpareSlots - 1; }

    [[nodiscard]] bool place(T& object) const {
      for (std::size_t i = object.hash() >> shift; i < usable(); ++i) {
        if (slots[i].load(std::memory_order_relaxed) == nullptr) {
          slots[i].store(&object, std::memory_order_release);
          return true;
        }
      }
      return false;
    }

    [[nodiscard]] bool take_over(const Table& old) const {
      return std::all_of(old.slots, old.slots + old.usable(), [&](const Slot& slot) {
        T* object = slot.load(std::memory_order_relaxed);
        return object == nullptr || place(*object);
      });
    }

    int shift;
    const Table* outgrown;
    Slot* slots = create_array<Slot>(usable() + 1);
  };

  template <typename Predicate>
  [[gnu::always_inline]] static T* search(const Slot* slot, Predicate is_wanted) {
    for (;; ++slot) {
      T* candidate = slot->load(std::memory_order_acquire);
      if (candidate == nullptr || is_wanted(*candidate)) [[likely]]
        return candidate;
    }
  }

  const Table* grow(const Table* old) {
    // A run of collisions may overflow the spare slots even of a larger table.
    const Table* table = old;
    do
      table = create<Table>(table != nullptr ? table->shift - 1 : kHashBits - kFirstBits, table);
    while (old != nullptr && !table->take_over(*old));
    table_.store(table, std::memory_order_release);
    slots_.store(table->slots, std::memory_order_release);
    shift_.store(table->shift, std::memory_order_release);
    return table;
  }

  static constexpr Slot kNoSlots[2] = {nullptr, nullptr};

  std::atomic<const Slot*> slots_{kNoSlots};
  std::atomic<int> shift_{kHashBits - 1};
  std::atomic<const Table*> table_{nullptr};
  std::size_t size_ = 0;
};

}  // namespace gsig
