// A hash set of pointers to permanent objects, searched without a lock. `T` has a hash().
//
// Invariants:
//  - Callers serialize insert(). Nothing is ever removed.
//  - A table is at most half full, so every search ends at an empty slot.
//  - An outgrown table is kept, since a reader may still be in it.
#pragma once

#include <atomic>
#include <cstddef>
#include <limits>

#include "base/hash.hpp"
#include "base/memory.hpp"

namespace gsig {

template <typename T>
class AppendOnlySet {
 public:
  // May miss an object whose insertion has not returned yet.
  template <typename Predicate>
  [[nodiscard]] [[gnu::always_inline]] T* find(Hash hash, Predicate is_wanted) const {
    // Acquire, here and below: pairs with the releases that publish a table and an object.
    const Table* table = table_.load(std::memory_order_acquire);
    if (table == nullptr) [[unlikely]]
      return nullptr;
    for (std::size_t i = hash >> table->shift;; i = (i + 1) & table->mask) {
      T* candidate = table->slots[i].load(std::memory_order_acquire);
      if (candidate == nullptr || is_wanted(*candidate)) [[likely]]
        return candidate;
    }
  }

  void insert(T& object) {
    const Table* table = table_.load(std::memory_order_relaxed);
    if (table == nullptr || 2 * size_ > table->mask) {
      table = doubled(table);
      table_.store(table, std::memory_order_release);
    }
    place(*table, object);
    ++size_;
  }

 private:
  struct Table {
    std::atomic<T*>* slots;
    std::size_t mask;
    int shift;
    const Table* outgrown;
  };
  static constexpr int kHashBits = std::numeric_limits<Hash>::digits;
  static constexpr int kFirstBits = 6;

  static void place(const Table& table, T& object) {
    std::size_t i = object.hash() >> table.shift;
    while (table.slots[i].load(std::memory_order_relaxed) != nullptr)
      i = (i + 1) & table.mask;
    table.slots[i].store(&object, std::memory_order_release);
  }

  static const Table* doubled(const Table* old) {
    const int shift = old != nullptr ? old->shift - 1 : kHashBits - kFirstBits;
    const std::size_t capacity = std::size_t{1} << (kHashBits - shift);
    const Table* table =
        create<Table>(create_array<std::atomic<T*>>(capacity), capacity - 1, shift, old);
    for (std::size_t i = 0; old != nullptr && i <= old->mask; ++i)
      if (T* object = old->slots[i].load(std::memory_order_relaxed))
        place(*table, *object);
    return table;
  }

  std::atomic<const Table*> table_{nullptr};
  std::size_t size_ = 0;
};

}  // namespace gsig
