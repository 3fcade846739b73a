// What one thread holds of the engine's locks, published so that another thread can take over a
// biased lock, or bring all threads to rest for fork(). Such a *watcher* sleeps until the thread
// has left.
//
// Invariant: after lowering `inside` or `spin_locks`, the thread calls wake_watchers() before it
// waits for anything or returns to the program. It may skip that while `leaves_slowly` is false.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>

#include "base/futex.hpp"
#include "base/hot_path.hpp"
#include "base/per_thread.hpp"
#include "base/process_barrier.hpp"
#include "base/spinner.hpp"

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
    approached.store(nullptr, std::memory_order_relaxed);
    end_change();
  }

  // The holder of a BiasedLock says this before it does anything that would leave what the lock
  // guards half changed if the thread vanished, as it does in the child of a fork. Saying it too
  // early, or ending it too late, only keeps that child from opening the lock.
  void begin_change() {
    is_changing.store(true, std::memory_order_relaxed);
    std::atomic_signal_fence(std::memory_order_seq_cst);
  }
  // After leaving the lock.
  void end_change() { is_changing.store(false, std::memory_order_relaxed); }

  // Acquire, in these two: pairs with the release by which the thread leaves.
  [[nodiscard]] bool is_inside(const BiasedLock* lock) const {
    return inside.load(std::memory_order_acquire) == lock;
  }
  [[nodiscard]] bool has_spin_lock() const {
    return spin_locks.load(std::memory_order_acquire) != 0;
  }

  // For a watcher. `has_left` reads `inside` or `spin_locks`. False if the deadline came first.
  template <typename Condition>
  bool wait_until(Condition has_left, Deadline deadline = kNever);

  [[gnu::always_inline]] void wake_watchers() {
    // The barrier in wait_until() stands in for a fence here: either the watcher sees that this
    // thread has left, or this thread sees the watcher.
    std::atomic_signal_fence(std::memory_order_seq_cst);
    if (GSIGNAL_SELDOM(watch.load(std::memory_order_relaxed) % 2 != 0)) {
      ++watch;
      futex_wake_all(watch);
    }
  }

  // Written by the thread itself.
  std::atomic<const BiasedLock*> inside{nullptr};  // The lock it holds by bias, or is about to.
  std::atomic<unsigned> spin_locks{0};             // How many it holds, or is about to.
  bool is_inside_without_bias = false;             // It holds a BiasedLock by its spin lock,
  std::uint64_t note_to_leave = 0;                 // and will leave this note in it.
  // The BiasedLock whose spin lock it holds, waits for or has just left.
  std::atomic<BiasedLock*> approached{nullptr};
  std::atomic<bool> is_changing{false};
  unsigned turns_until_token = 0;
  unsigned number = 0;  // What a BiasedLock knows it by, from its first.
  std::uint64_t tokens_taken = 0;

  // Set by the thread itself, and taken away by any other.
  std::atomic<BiasToken> token{kNoToken};
  // The thread is known to enter no more locks under tokens up to this one.
  std::atomic<BiasToken> retired{0};

  // Set with `is_inside_without_bias` and by watchers, so that leaving a BiasedLock asks only one
  // question. Only the thread itself clears it.
  std::atomic<bool> leaves_slowly{false};
  // Watchers make it odd, and sleep on it. The thread counts it up, so it never looks unchanged.
  std::atomic<std::uint32_t> watch{0};
};

template <typename Condition>
bool LockHolder::wait_until(Condition has_left, Deadline deadline) {
  for (Spinner spinner; !has_left();) {
    if (spinner.spin())
      continue;
    if (deadline != kNever && g_get_monotonic_time() >= deadline)
      return false;
    const std::uint32_t watched = watch.fetch_or(1) | 1;
    leaves_slowly = true;
    process_barrier();
    // The thread may have been clearing the flag just then, and not have seen `watch` yet.
    if (!has_left() && leaves_slowly)
      futex_wait(watch, watched, deadline);
  }
  return true;
}

}  // namespace gsig
