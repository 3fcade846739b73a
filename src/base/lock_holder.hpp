// What one thread holds of the engine's locks, published so that another thread can take over a
// biased lock, or bring all threads to rest for fork().
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>

#include "base/per_thread.hpp"

namespace gsig {

class BiasedLock;

// Names a thread, and one period in which it may hold locks by bias. A thread's tokens rise, and
// none is ever reused.
using BiasToken = std::uint64_t;
inline constexpr BiasToken kNoToken = std::numeric_limits<BiasToken>::max();

struct LockHolder {
  [[gnu::always_inline]] static LockHolder& current() { return PerThread<LockHolder>::current(); }
  void thread_began() {}
  // A fork may have caught the thread between announcing a lock and finding the gate closed.
  void thread_ended() {
    inside.store(nullptr, std::memory_order_release);
    spin_locks.store(0, std::memory_order_release);
    is_inside_without_bias = false;
  }

  // Written by the thread itself.
  std::atomic<const BiasedLock*> inside{nullptr};  // The lock it holds by bias, or is about to.
  std::atomic<unsigned> spin_locks{0};             // How many it holds, or is about to.
  // Whether it holds a BiasedLock by its spin lock. `inside` would tell too, but reading what was
  // stored a moment ago costs each handler a third more.
  bool is_inside_without_bias = false;
  unsigned turns_until_token = 0;
  unsigned number = 0;  // What a BiasedLock knows it by, from its first.
  std::uint64_t tokens_taken = 0;

  // Set by the thread itself, and taken away by any other.
  std::atomic<BiasToken> token{kNoToken};
  // The thread is known to enter no more locks under tokens up to this one.
  std::atomic<BiasToken> retired{0};
};

}  // namespace gsig
