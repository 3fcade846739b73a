// How far the copy has come. The process reads it, to show it and to notice a copy that is stuck.
#pragma once

#include <atomic>

#include "protocol/records.hpp"

namespace gsig::observe::heap {

struct Progress {
  // Relaxed: one thread writes, and the numbers publish nothing.
  void step() { steps.store(steps.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed); }
  void reach(std::uint64_t new_percent) {
    step();
    percent.store(new_percent, std::memory_order_relaxed);
  }

  record::Counter steps;
  record::Counter percent;
};

}  // namespace gsig::observe::heap
