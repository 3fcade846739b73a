// A table for what is looked up at every connect. Its entries lie in one array, so a search costs
// one cache miss where a Table's costs three, and an insertion seldom allocates.
//
// The engine's HashMap would not do: the module's memory must come from its own operator new.
//
// Invariants:
//  - An entry moves when another is added or erased, so no pointer to a value may be kept.
//  - No key has all its bits set. That marks a free slot.
#pragma once

#include <utility>
#include <vector>

#include "observe/runtime/key.hpp"

namespace gsig::observe {

template <std::size_t size, typename Value>
class FlatTable {
 public:
  // Null if there is none.
  [[nodiscard]] Value* find(const Key<size>& wanted) {
    Slot& slot = slots_[probe(wanted)];
    return slot.is_free() ? nullptr : &slot.value;
  }

  // The value for `wanted`, which `make` gives the first time.
  template <typename Make>
  Value& get(const Key<size>& wanted, Make make) {
    Value* known = find(wanted);
    return known != nullptr ? *known : add(wanted, make());
  }

  Value& operator[](const Key<size>& wanted) {
    return get(wanted, [] { return Value{}; });
  }

  // The key must be present.
  void erase(const Key<size>& unwanted) {
    std::size_t hole = probe(unwanted);
    for (std::size_t at = wrap(hole + 1); !slots_[at].is_free(); at = wrap(at + 1)) {
      const bool probes_past_hole = wrap(at - home(slots_[at].key)) >= wrap(at - hole);
      if (probes_past_hole)
        slots_[std::exchange(hole, at)] = slots_[at];
    }
    slots_[hole] = {};
    --used_;
  }

  void clear() { *this = {}; }

  // In no particular order.
  template <typename Visit>
  void for_each_value(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (!slot.is_free())
        visit(slot.value);
    }
  }

 private:
  static constexpr std::size_t kFewestSlots = 16;
  static constexpr Key<size> kNoKey = [] {
    Key<size> ones{};
    ones.fill(UINTPTR_MAX);
    return ones;
  }();

  struct Slot {
    [[nodiscard]] bool is_free() const { return are_equal(key, kNoKey); }

    Key<size> key = kNoKey;
    Value value{};
  };

  [[nodiscard]] std::size_t wrap(std::size_t index) const { return index & (slots_.size() - 1); }
  [[nodiscard]] std::size_t home(const Key<size>& wanted) const {
    return wrap(HashWords{}(wanted));
  }

  // The slot that has the key, or else the one where it belongs.
  [[nodiscard]] std::size_t probe(const Key<size>& wanted) const {
    std::size_t at = home(wanted);
    while (!are_equal(slots_[at].key, wanted) && !slots_[at].is_free())
      at = wrap(at + 1);
    return at;
  }

  Value& add(const Key<size>& wanted, const Value& value) {
    if (4 * ++used_ > 3 * slots_.size()) {
      for (const Slot& old : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (!old.is_free())
          slots_[probe(old.key)] = old;
      }
    }
    return (slots_[probe(wanted)] = {wanted, value}).value;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(kFewestSlots);  // A power of two.
  std::size_t used_ = 0;
};

}  // namespace gsig::observe
