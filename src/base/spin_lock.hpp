// A lock for short critical sections that run no user code. A thread that finds it held spins for
// some microseconds at most, and then sleeps in the kernel until it is woken.
//
// It is the lowest two bits of a word. The others are a *note*, which passes from holder to holder.
//
// Invariants:
//  - A thread announces each spin lock in its LockHolder before it tries for it, and takes no first
//    lock while another thread forks.
//  - While any thread sleeps on the lock, kHasSleepers is set, or a thread that was woken has yet
//    to set it again.
#pragma once

#include <atomic>
#include <cstdint>

#include "base/fork_gate.hpp"
#include "base/futex.hpp"
#include "base/lock_holder.hpp"

namespace gsig {

class SpinLock {
 public:
  using Word = std::uint64_t;
  static constexpr Word kHeld = 1;
  static constexpr Word kHasSleepers = 2;  // Only together with kHeld.

  void lock(LockHolder& self) {
    if (!try_lock(self, kHeld)) [[unlikely]]
      lock_contended(self);
  }

  void unlock(LockHolder& self) { unlock_with_note(self, 0); }

  void unlock_with_note(LockHolder& self, Word new_note) {
    // Release: for the next holder.
    const Word old = word_.exchange(new_note, std::memory_order_release);
    withdraw(self);
    if ((old & kHasSleepers) != 0) [[unlikely]]
      futex_wake_one(word_);
  }

  // The note, with kHeld if anyone holds the lock.
  [[nodiscard]] Word peek() const { return word_.load(std::memory_order_relaxed); }
  [[nodiscard]] Word note() const { return peek() & ~(kHeld | kHasSleepers); }

  // Does nothing if the lock is held.
  void replace_note(Word old_note, Word new_note) {
    // Release: as if the caller had held the lock.
    word_.compare_exchange_strong(old_note, new_note, std::memory_order_release,
                                  std::memory_order_relaxed);
  }

  // For the child of a fork, which has one thread.
  void force(bool held) { word_.store(note() | (held ? kHeld : 0), std::memory_order_relaxed); }

 private:
  static void withdraw(LockHolder& self) {
    // Release: for a thread that waits to fork.
    self.spin_locks.store(self.spin_locks.load(std::memory_order_relaxed) - 1,
                          std::memory_order_release);
    self.wake_watchers();
  }

  static bool must_wait_for_fork(const LockHolder& self, unsigned locks_held) {
    return GSIGNAL_SELDOM(ForkGate::is_closed_to_caller()) && locks_held == 0 &&
           self.inside.load(std::memory_order_relaxed) == nullptr;
  }

  [[gnu::always_inline]] bool try_lock(LockHolder& self, Word bits) {
    const unsigned locks_held = self.spin_locks.load(std::memory_order_relaxed);
    self.spin_locks.store(locks_held + 1, std::memory_order_release);
    // The barrier in the fork gate stands in for a fence here: either the forking thread sees the
    // announcement, or this one sees the gate closed.
    std::atomic_signal_fence(std::memory_order_seq_cst);
    if (!must_wait_for_fork(self, locks_held) &&
        (word_.fetch_or(bits, std::memory_order_acquire) & kHeld) == 0) [[likely]]
      return true;
    withdraw(self);
    return false;
  }

  void lock_contended(LockHolder& self);

  std::atomic<Word> word_{0};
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
