// The emissions and calls that one thread is inside.
//
// A longjmp or an exception skips the events that end them. So each level keeps a mark, the stack
// address at which it began, and levels that the thread's stack has left are dropped.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace gsig::observe {

// For use in the function that receives an event, into which it is inlined.
[[gnu::always_inline]] inline std::uintptr_t stack_mark() {
  return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
}

struct Level {
  std::uintptr_t mark = 0;
  bool is_call = false;
  std::uintptr_t callback = 0;  // Of a call to a C function.
};

// `Item` derives from Level.
template <typename Item>
class Nesting {
 public:
  [[nodiscard]] std::span<Item> levels() { return levels_; }

  // Null if there is none.
  [[nodiscard]] Item* innermost(bool is_call) {
    for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
      if (level->is_call == is_call)
        return &*level;
    }
    return nullptr;
  }

  Item& enter(std::uintptr_t mark, bool is_call) {
    Item& level = levels_.emplace_back();
    level.mark = mark;
    level.is_call = is_call;
    return level;
  }

  // Each function below calls `left` for every level that it drops, just after dropping it.

  // Drops what cannot enclose an event at `mark`.
  template <typename Left = void (*)(const Item&)>
  void drop_abandoned(
      std::uintptr_t mark, Left left = [](const Item&) {}) {
    while (!levels_.empty() && levels_.back().mark <= mark) {
      pop(left);
    }
  }

  // Ends the level that began nearest to `mark`, and any that were abandoned inside it.
  template <typename Left = void (*)(const Item&)>
  void leave(
      std::uintptr_t mark, bool is_call, Left left = [](const Item&) {}) {
    std::size_t nearest = levels_.size();
    std::uintptr_t least = UINTPTR_MAX;
    for (std::size_t index = levels_.size(); index-- > 0;) {
      const Item& level = levels_[index];
      if (level.is_call != is_call)
        continue;
      const std::uintptr_t distance = level.mark > mark ? level.mark - mark : mark - level.mark;
      if (distance >= least)
        break;
      least = distance;
      nearest = index;
    }
    while (levels_.size() > nearest) {
      pop(left);
    }
  }

 private:
  template <typename Left>
  void pop(Left left) {
    const Item level = levels_.back();
    levels_.pop_back();
    left(level);
  }

  std::vector<Item> levels_;
};

}  // namespace gsig::observe
