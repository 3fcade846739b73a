#include "base/spin_lock.hpp"

#include "base/backoff.hpp"

namespace gsig {

void SpinLock::lock_contended(LockHolder& self) {
  Backoff backoff;
  do {
    if (must_wait_for_fork(self, self.spin_locks.load(std::memory_order_relaxed)))
      wait_at_fork_gate();
    else
      backoff.wait();
  } while ((peek() & kHeld) != 0 || !try_lock(self));
}

}  // namespace gsig
