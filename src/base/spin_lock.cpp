#include "base/spin_lock.hpp"

#include "base/backoff.hpp"

namespace gsig {

void SpinLock::lock_contended(LockHolder& self) {
  Backoff backoff;
  do
    backoff.wait();
  while (held_.load(std::memory_order_relaxed) || !try_lock(self));
}

}  // namespace gsig
