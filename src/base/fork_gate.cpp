#include "base/fork_gate.hpp"

#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/biased_lock.hpp"
#include "base/futex.hpp"
#include "base/lock_holder.hpp"
#include "base/process_barrier.hpp"

namespace gsig {
namespace {

using Holders = PerThread<LockHolder>;

// In this order, since a thread that is inside by bias may take a spin lock and leave that last.
bool holds_nothing(const LockHolder& holder) {
  return holder.is_inside(nullptr) && !holder.has_spin_lock();
}

// The gate is closed. False if some thread may still hold a lock at the deadline.
bool wait_for_holders(Deadline deadline) {
  // Taking the tokens now sends busy threads to the gate, which frees their cores for the holders.
  bool alone = true;
  Holders::for_each_other([&](LockHolder& other) {
    other.token.store(kNoToken);
    alone = false;
  });
  if (alone)
    return true;

  // Spin locks first, because a thread gets a new token only while it holds one.
  bool in_time = true;
  process_barrier();
  Holders::for_each_other([&](LockHolder& other) {
    in_time = in_time && other.wait_until([&] { return !other.has_spin_lock(); }, deadline);
    other.token.store(kNoToken);
  });
  if (in_time)
    process_barrier();
  Holders::for_each_other([&](LockHolder& other) {
    in_time = in_time && other.wait_until([&] { return holds_nothing(other); }, deadline);
  });
  return in_time;
}

// Copying a large address space takes the kernel longer than a thread waits at the gate. It holds
// the address space's lock meanwhile, which asking for the program break needs too. This costs the
// caller nothing: its next write to a page that has been copied would wait just as long.
void wait_while_kernel_copies() { syscall(SYS_brk, 0); }

}  // namespace

void ForkGate::install() { pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child); }

void ForkGate::before_fork() {
  const gint64 now = g_get_monotonic_time();
  ++forks_;
  State state = state_.load();
  do {
    // A fork that joins another does not prolong the wait of those at the gate.
    if (!is_closed(state))
      closed_at_.store(now);
  } while (!state_.compare_exchange_weak(state, (state | kPhase) + 1));
  quiet_phase_ = wait_for_holders(now + kWaitForHolders) ? phase_of(state | kPhase) : 0;
}

void ForkGate::after_fork_in_parent() {
  State state = state_.load();
  const auto opens = [&] { return is_closed(state) && state % kPhase == 1; };
  while (!state_.compare_exchange_weak(state, state - 1 + (opens() ? kPhase : 0))) {
  }
  --forks_;
  if (opens())
    futex_wake_all(state_);
}

void ForkGate::after_fork_in_child() {
  const State state = state_.exchange(--forks_);
  // If the gate has stayed closed, what the others have announced since they would have withdrawn.
  bool others_hold_nothing = true;
  if (!is_closed(state) || phase_of(state) != quiet_phase_)
    Holders::for_each_other(
        [&](LockHolder& other) { others_hold_nothing &= holds_nothing(other); });
  // A POSIX signal handler may have forked in the middle of the caller's own critical section.
  const LockHolder* self = Holders::current_if_any();
  const bool self_holds_nothing = self == nullptr || holds_nothing(*self);

  if (others_hold_nothing)
    Holders::end_other_threads();
  else if (self_holds_nothing)
    BiasedLock::open_unchanged_after_fork();
  has_every_lock_open_ &= others_hold_nothing && self_holds_nothing;
}

void ForkGate::wait() {
  State state = state_.load();
  const State phase = phase_of(state);
  const Deadline deadline = closed_at_.load() + kWaitAtGate;
  for (; is_closed(state) && phase_of(state) == phase; state = state_.load()) {
    if (futex_wait(state_, state, deadline))
      continue;
    wait_while_kernel_copies();
    if (state_.compare_exchange_strong(state, state + kPhase))
      futex_wake_all(state_);
  }
}

}  // namespace gsig
