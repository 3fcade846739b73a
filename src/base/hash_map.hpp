// An open-addressing map from a 64-bit key to a small value, for use under a lock.
//
// It has no destructor, so that it can be a global; an owner calls clear().
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "base/hash.hpp"
#include "base/hot_path.hpp"
#include "base/memory.hpp"

namespace gsig {

template <typename Value>
class HashMap {
 public:
  using Key = std::uint64_t;

  [[nodiscard]] std::size_t size() const { return size_; }

  // The pointer lasts until the next insertion or erasure.
  [[nodiscard]] Value* find(Key key) const {
    if (size_ == 0)
      return nullptr;
    Slot& slot = slots_[probe(key)];
    return slot.used ? &slot.value : nullptr;
  }

  Value& find_or_insert(Key key, Value initial) {
    if (4 * (size_ + 1) > 3 * capacity_)
      resize(capacity_ == 0 ? kSmallest : 2 * capacity_);
    Slot& slot = slots_[probe(key)];
    if (!slot.used) {
      slot = {key, initial, true};
      ++size_;
    }
    return slot.value;
  }

  // The key must be present.
  void erase(Key key) {
    std::size_t hole = probe(key);
    for (std::size_t i = wrap(hole + 1); slots_[i].used; i = wrap(i + 1)) {
      const bool probes_past_hole = wrap(i - home(slots_[i].key)) >= wrap(i - hole);
      if (probes_past_hole) {
        slots_[hole] = slots_[i];
        hole = i;
      }
    }
    slots_[hole].used = false;
    if (8 * --size_ < capacity_ && capacity_ > kSmallest)
      resize(capacity_ / 2);
  }

  void clear() {
    deallocate(slots_);
    *this = {};
  }

 private:
  struct Slot {
    Key key;
    Value value;
    bool used;
  };
  static constexpr std::size_t kSmallest = 8;

  [[nodiscard]] std::size_t wrap(std::size_t index) const { return index & (capacity_ - 1); }

  // A multiplier of its own keeps keys apart that hash_word() has already sorted into shards.
  [[nodiscard]] std::size_t home(Key key) const {
    constexpr Hash kRootOfTwo = 0x6a09e667f3bcc909;
    return key * kRootOfTwo >> shift_;
  }

  // The slot that holds the key, or else the one where it belongs.
  [[nodiscard]] std::size_t probe(Key key) const {
    std::size_t i = home(key);
    while (GSIGNAL_SELDOM(slots_[i].key != key && slots_[i].used))
      i = wrap(i + 1);
    return i;
  }

  void resize(std::size_t capacity) {
    const std::span<Slot> old(slots_, capacity_);
    slots_ = create_array<Slot>(capacity);
    capacity_ = capacity;
    shift_ = std::numeric_limits<Hash>::digits - std::countr_zero(capacity);
    for (const Slot& slot : old)
      if (slot.used)
        slots_[probe(slot.key)] = slot;
    deallocate(old.data());
  }

  Slot* slots_ = nullptr;
  std::size_t capacity_ = 0;
  std::size_t size_ = 0;
  int shift_ = 0;  // Turns a hash into an index.
};

}  // namespace gsig
