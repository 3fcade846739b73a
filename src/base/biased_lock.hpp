// A lock of one word, which the thread that keeps using it takes and leaves with plain loads and
// stores.
//
// The lock is *biased* to a thread while its spin lock is open and has that thread's token as its
// note. Any other thread takes the spin lock and, if there is a bias, retires the token, which ends
// all of that thread's biases for the price of one process barrier. If that thread is inside, the
// other sleeps until it has left. tests/model checks the protocol.
//
// Invariants:
//  - A thread holds at most one BiasedLock, and takes it before any SpinLock.
//  - A lock's memory outlives every thread that may still try for it.
//  - A thread pays for at most one barrier in kTurnsWithoutToken acquisitions.
#pragma once

#include <atomic>
#include <cassert>

#include "base/hot_path.hpp"
#include "base/lock_holder.hpp"
#include "base/spin_lock.hpp"

namespace gsig {

class BiasedLock {
 public:
  static constexpr unsigned kTurnsWithoutToken = 4096;

  [[gnu::always_inline]] void lock(LockHolder& self) {
    assert(self.is_inside(nullptr) && !self.is_inside_without_bias);
    if (GSIGNAL_SELDOM(!enter_by_bias(self)))
      lock_without_bias(self);
  }

  // Succeeds only if the lock is biased to this thread, and `holds` says yes under it. It calls
  // nothing, not even to wake a watcher. So a caller that fails must go on to lock(), on this lock
  // or another.
  template <typename Condition>
  [[nodiscard]] [[gnu::always_inline]] bool try_lock_if(Condition holds) {
    LockHolder* self = PerThread<LockHolder>::current_if_any();
    if (self == nullptr) [[unlikely]]
      return false;
    if (GSIGNAL_USUALLY(enter_by_bias(*self)) && GSIGNAL_USUALLY(holds()))
      return true;
    leave_by_bias(*self);
    return false;
  }

  // For assertions. `self` is the calling thread's.
  [[nodiscard]] bool is_held_by(const LockHolder& self) const {
    return self.is_inside_without_bias ? self.approached == this : self.is_inside(this);
  }

  [[gnu::always_inline]] void unlock(LockHolder& self) {
    assert(is_held_by(self));
    leave_by_bias(self);
    if (GSIGNAL_SELDOM(self.leaves_slowly.load(std::memory_order_relaxed)))
      unlock_slowly(self);
  }

  // For a lock that will next guard something else: the next thread finds it as good as new, unless
  // that thread is waiting for it already.
  void unlock_and_reset(LockHolder& self) {
    if (self.is_inside_without_bias)
      self.note_to_leave = kNew;
    else  // A thread that finds this note enters without waiting for `inside`.
      spin_.replace_note(spin_.note(), kNew);
    unlock(self);
  }

  // For the child of a fork that could not wait for every holder. Opens each lock whose holder has
  // vanished without having begun a change. The caller holds none.
  static void open_unchanged_after_fork();

 private:
  class Note;

  static constexpr SpinLock::Word kNew = 0;
  // Where a note counts how often the lock has changed hands. A token has all of these bits set.
  static constexpr SpinLock::Word kHandoverBits = 0b11100;

  [[gnu::always_inline]] bool enter_by_bias(LockHolder& self) const {
    self.inside.store(this, std::memory_order_release);
    // The barrier in revoke_bias() stands in for a fence here: either the revoking thread sees
    // `inside`, or this one sees that its token is gone.
    std::atomic_signal_fence(std::memory_order_seq_cst);
    const bool entered =
        (spin_.peek() | kHandoverBits) == self.token.load(std::memory_order_relaxed);
    std::atomic_signal_fence(std::memory_order_seq_cst);
    return entered;
  }

  [[gnu::always_inline]] static void leave_by_bias(LockHolder& self) {
    // Release: pairs with the wait in revoke_bias().
    self.inside.store(nullptr, std::memory_order_release);
    std::atomic_signal_fence(std::memory_order_seq_cst);  // As in wake_watchers().
  }

  static BiasToken token_of(LockHolder& self);
  void lock_without_bias(LockHolder& self);
  void unlock_slowly(LockHolder& self);
  void revoke_bias(LockHolder& owner, BiasToken token) const;

  SpinLock spin_;
};

}  // namespace gsig
