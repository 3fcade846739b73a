#include "base/biased_lock.hpp"

#include <algorithm>

#include "base/backoff.hpp"
#include "base/process_barrier.hpp"

namespace gsig {
namespace {

// Each handover makes a lock wait four times as long for its next bias, up to 4^6 turns.
constexpr int kMostHandovers = 6;

constinit std::atomic<BiasToken> last_token{0};

// kNoToken while the thread sits out the turns that pay for its last retired token.
BiasToken token_of(LockHolder& self) {
  BiasToken token = self.token.load(std::memory_order_relaxed);
  if (token != kNoToken)
    return token;
  if (self.turns_until_token > 0) {
    --self.turns_until_token;
    return kNoToken;
  }
  self.turns_until_token = BiasedLock::kTurnsWithoutToken;
  if (has_process_barrier()) {
    token = last_token.fetch_add(1, std::memory_order_relaxed) + 1;
    self.token.store(token, std::memory_order_relaxed);
  }
  return token;
}

}  // namespace

void BiasedLock::revoke_bias(LockHolder& owner, BiasToken token) const {
  // Acquire and release on `retired`: whoever skips the barrier relies on the one that was run.
  BiasToken retired = owner.retired.load(std::memory_order_acquire);
  if (retired < token) {
    BiasToken expected = token;
    owner.token.compare_exchange_strong(expected, kNoToken);
    process_barrier();
    while (retired < token && !owner.retired.compare_exchange_weak(retired, token)) {
    }
  }
  // Acquire: pairs with the release in unlock().
  wait_until([&] { return owner.inside.load(std::memory_order_acquire) != this; });
}

void BiasedLock::lock_without_bias(LockHolder& self) {
  self.inside.store(nullptr, std::memory_order_release);
  spin_.lock(self);

  // Acquire: pairs with the release in unlock_and_reset().
  const BiasToken old_bias = bias_.load(std::memory_order_acquire);
  if (old_bias == kReset) {
    handovers_ = 0;
    turns_until_bias_ = 0;
  } else if (last_holder_ != &self) {
    if (old_bias != kUnbiased)
      revoke_bias(*last_holder_, old_bias);
    handovers_ = std::min(handovers_ + 1, kMostHandovers);
    turns_until_bias_ = 1 << 2 * handovers_;
  } else if (turns_until_bias_ > 0) {
    --turns_until_bias_;
  }
  last_holder_ = &self;

  const BiasToken token = turns_until_bias_ == 0 ? token_of(self) : kNoToken;
  bias_.store(token != kNoToken ? token : kUnbiased, std::memory_order_relaxed);
}

}  // namespace gsig
