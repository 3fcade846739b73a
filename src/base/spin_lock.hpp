// A one-byte lock for short critical sections that run no user code. Taking it costs one atomic
// exchange and leaving it a plain store.
//
// Invariant: a thread announces each spin lock in its LockHolder before it tries for it, and takes
// no first lock while another thread forks.
#pragma once

#include <atomic>

#include "base/fork_gate.hpp"
#include "base/lock_holder.hpp"

namespace gsig {

class SpinLock {
 public:
  void lock(LockHolder& self) {
    if (!try_lock(self)) [[unlikely]]
      lock_contended(self);
  }

  void unlock(LockHolder& self) {
    // Release, twice: for the next holder, and for a thread that waits to fork.
    held_.store(false, std::memory_order_release);
    withdraw(self);
  }

 private:
  static void withdraw(LockHolder& self) {
    self.spin_locks.store(self.spin_locks.load(std::memory_order_relaxed) - 1,
                          std::memory_order_release);
  }

  static bool must_wait_for_fork(const LockHolder& self, unsigned locks_held) {
    const LockHolder* forking = forking_thread.load();
    return forking != nullptr && forking != &self && locks_held == 0 &&
           self.inside.load(std::memory_order_relaxed) == nullptr;
  }

  bool try_lock(LockHolder& self) {
    const unsigned locks_held = self.spin_locks.load(std::memory_order_relaxed);
    self.spin_locks.store(locks_held + 1, std::memory_order_release);
    // The barrier in the fork gate stands in for a fence here: either the forking thread sees the
    // announcement, or this one sees the gate closed.
    std::atomic_signal_fence(std::memory_order_seq_cst);
    if (!must_wait_for_fork(self, locks_held) && !held_.exchange(true, std::memory_order_acquire))
        [[likely]]
      return true;
    withdraw(self);
    return false;
  }

  void lock_contended(LockHolder& self);

  std::atomic<bool> held_{false};
};

class [[nodiscard]] SpinGuard {
 public:
  explicit SpinGuard(SpinLock& lock) : lock_(lock), self_(LockHolder::current()) {
    lock_.lock(self_);
  }
  SpinGuard(const SpinGuard&) = delete;
  SpinGuard& operator=(const SpinGuard&) = delete;
  ~SpinGuard() { lock_.unlock(self_); }

 private:
  SpinLock& lock_;
  LockHolder& self_;
};

}  // namespace gsig
