#include "base/spin_lock.hpp"

#include "base/spinner.hpp"

namespace gsig {

[[gnu::noinline]] void SpinLock::lock_contended(LockHolder& self) {
  Spinner spinner;
  Word bits = kHeld;
  for (;;) {
    Word seen = peek();
    if (must_wait_for_fork(self, self.spin_locks.load(std::memory_order_relaxed))) {
      // The fork may be waiting for a sleeper that holds another lock, so pass the wake-up on.
      if (bits != kHeld)
        futex_wake_one(word_);
      ForkGate::wait();
    } else if ((seen & kHeld) == 0) {
      if (try_lock(self, bits))
        return;
    } else if ((seen & kHasSleepers) != 0 ||
               (!spinner.spin() && word_.compare_exchange_strong(seen, seen | kHasSleepers,
                                                                 std::memory_order_relaxed))) {
      // Nobody spins behind a sleeper, so a preempted holder costs one allowance, not one a waiter.
      futex_wait(word_, seen | kHasSleepers);
      // The wake-up has cleared the bit, and others may still sleep.
      bits = kHeld | kHasSleepers;
      spinner = Spinner();
    }
  }
}

}  // namespace gsig
