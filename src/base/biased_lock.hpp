// A lock that the thread which keeps using it takes and leaves with plain loads and stores.
//
// The lock is *biased* to a thread while it carries that thread's token. Any other thread takes the
// spin lock and, if there is a bias, retires the token, which ends all of that thread's biases for
// the price of one process barrier. tests/model checks the protocol.
//
// Invariants:
//  - A thread holds at most one BiasedLock, and takes it before any SpinLock.
//  - A lock's memory outlives every thread that may still try for it.
//  - A thread pays for at most one barrier in kTurnsWithoutToken acquisitions.
#pragma once

#include <atomic>
#include <cstdint>

#include "base/lock_holder.hpp"
#include "base/spin_lock.hpp"

namespace gsig {

class BiasedLock {
 public:
  static constexpr unsigned kTurnsWithoutToken = 4096;

  [[gnu::always_inline]] void lock(LockHolder& self) {
    self.inside.store(this, std::memory_order_release);
    // The barrier in revoke_bias() stands in for a fence here: either the revoking thread sees
    // `inside`, or this one sees that its token is gone.
    std::atomic_signal_fence(std::memory_order_seq_cst);
    if (bias_.load(std::memory_order_relaxed) != self.token.load(std::memory_order_relaxed))
        [[unlikely]]
      lock_without_bias(self);
    std::atomic_signal_fence(std::memory_order_seq_cst);
  }

  [[gnu::always_inline]] void unlock(LockHolder& self) {
    // Release: pairs with the wait in revoke_bias().
    if (self.inside.load(std::memory_order_relaxed) != nullptr) [[likely]]
      self.inside.store(nullptr, std::memory_order_release);
    else
      spin_.unlock(self);
  }

  // For a lock that will next guard something else: the next thread finds it as good as new.
  void unlock_and_reset(LockHolder& self) {
    // Release: a thread that reads this enters without waiting for `inside`.
    bias_.store(kReset, std::memory_order_release);
    unlock(self);
  }

 private:
  static constexpr BiasToken kUnbiased = 0;
  static constexpr BiasToken kReset = kNoToken - 1;

  void lock_without_bias(LockHolder& self);
  void revoke_bias(LockHolder& owner, BiasToken token) const;

  std::atomic<BiasToken> bias_{kReset};

  // Guarded by the spin lock.
  LockHolder* last_holder_ = nullptr;
  std::uint16_t turns_until_bias_ = 0;
  std::uint8_t handovers_ = 0;

  SpinLock spin_;
};

}  // namespace gsig
