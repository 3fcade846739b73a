// Finds the position of a handler in an indexed list from its id: a hash table with chaining, whose
// keys are the ids in the list itself.
#pragma once

#include <algorithm>
#include <bit>
#include <limits>

#include "base/hash.hpp"
#include "base/memory.hpp"
#include "handlers/handler.hpp"

namespace gsig {

class IdIndex {
 public:
  IdIndex() = default;
  IdIndex(const IdIndex&) = delete;
  IdIndex& operator=(const IdIndex&) = delete;
  ~IdIndex() { deallocate(buckets_); }

  // Empties it, with room for the positions below `capacity`.
  void reset(Position capacity) {
    const std::size_t count = std::bit_floor(capacity);
    deallocate(buckets_);
    buckets_ = allocate<Position>(count + capacity);
    next_ = std::fill_n(buckets_, count, kNowhere);
    shift_ = std::numeric_limits<Hash>::digits - std::countr_zero(count);
  }

  // Null if there is none.
  [[nodiscard]] Handler* find(HandlerId id, Handler* handlers) const {
    for (Position position = bucket_of(id); position != kNowhere; position = next_[position])
      if (handlers[position].id == id)
        return &handlers[position];
    return nullptr;
  }

  void add(HandlerId id, Position position) {
    next_[position] = std::exchange(bucket_of(id), position);
  }

  void remove(HandlerId id, Position position) {
    Position* link = &bucket_of(id);
    while (*link != position)
      link = &next_[*link];
    *link = next_[position];
  }

 private:
  [[nodiscard]] Position& bucket_of(HandlerId id) const {
    return buckets_[hash_word(id) >> shift_];
  }

  Position* buckets_ = nullptr;
  Position* next_ = nullptr;  // By position. It follows the buckets.
  int shift_ = 0;
};

}  // namespace gsig
