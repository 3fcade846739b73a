// One `T` for each running thread, which other threads may look at too.
//
// Invariants:
//  - A `T` is never freed. When its thread ends it waits for the next new thread, so memory follows
//    the largest number of threads that ran at once.
//  - T::thread_began() and T::thread_ended() bracket each tenancy. A thread that comes back from a
//    later exit destructor begins another.
#pragma once

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <bit>
#include <cerrno>
#include <csignal>

#include "base/hot_path.hpp"
#include "base/memory.hpp"

namespace gsig {

template <typename T>
class PerThread {
 public:
  [[gnu::always_inline]] static T& current() {
    if (GSIGNAL_SELDOM(current_ == nullptr))
      claim();
    return current_->value;
  }

  // Null until the thread's first call of current().
  [[gnu::always_inline]] static T* current_if_any() {
    Slot* slot = current_;
    return slot != nullptr ? &slot->value : nullptr;
  }

  // Visits every `T` but the caller's, whether a thread has it now or not.
  template <typename Visitor>
  static void for_each_other(Visitor visit) {
    for (Slot* slot = first(); slot != nullptr; slot = slot->next)
      if (slot != current_)
        visit(slot->value);
  }

  // For the child of a fork, where only the calling thread lives on.
  static void end_other_threads() {
    for (Slot* slot = first(); slot != nullptr; slot = slot->next) {
      if (slot == current_)
        slot->tenant.store(gettid(), std::memory_order_relaxed);
      else if (slot->tenant.load(std::memory_order_relaxed) != kVacant)
        vacate(*slot);
    }
  }

 private:
  static constexpr pid_t kVacant = 0;

  struct alignas(kCacheLine) Slot {
    T value{};
    std::atomic<pid_t> tenant{gettid()};
    Slot* next = nullptr;
  };

  // Sequentially consistent, so that a thread which is not on the list yet sees what the visitor
  // stored beforehand.
  static Slot* first() { return slots_.load(); }

  [[gnu::cold, gnu::noinline]] static void claim() {
    pthread_once(&key_once_, [] { has_key_ = pthread_key_create(&key_, on_thread_exit) == 0; });
    Slot* slot = take_vacant();
    if (slot == nullptr && std::has_single_bit(++shortages_)) {
      evict_the_dead();
      slot = take_vacant();
    }
    if (slot == nullptr) {
      slot = create<Slot>();
      while (!slots_.compare_exchange_weak(slot->next, slot)) {
      }
    }
    current_ = slot;
    if (has_key_)
      pthread_setspecific(key_, slot);
    slot->value.thread_began();
  }

  static bool take(Slot& slot, pid_t from) {
    // Acquire: pairs with the release in vacate().
    return slot.tenant.load(std::memory_order_relaxed) == from &&
           slot.tenant.compare_exchange_strong(from, gettid(), std::memory_order_acquire);
  }

  static Slot* take_vacant() {
    Slot* slot = first();
    while (slot != nullptr && !take(*slot, kVacant))
      slot = slot->next;
    return slot;
  }

  // A thread never vacates a slot that it claimed in its last round of exit destructors, or when
  // the process had no key left.
  static void evict_the_dead() {
    const int saved_errno = errno;
    for (Slot* slot = first(); slot != nullptr; slot = slot->next) {
      const pid_t tenant = slot->tenant.load(std::memory_order_relaxed);
      if (tenant == kVacant || tgkill(getpid(), tenant, 0) == 0 || errno != ESRCH ||
          !take(*slot, tenant))
        continue;
      if (needs_lock_to_end(slot->value)) {
        slot->tenant.store(tenant, std::memory_order_release);
      } else {
        vacate(*slot);
        shortages_ = 0;
      }
    }
    errno = saved_errno;
  }

  // Such a slot is not evicted, since the evicting thread may hold a lock already.
  static bool needs_lock_to_end(const T& value) {
    if constexpr (requires { value.needs_lock_to_end(); })
      return value.needs_lock_to_end();
    return false;
  }

  static void vacate(Slot& slot) {
    slot.value.thread_ended();
    slot.tenant.store(kVacant, std::memory_order_release);
  }

  static void on_thread_exit(void* /*slot*/) { vacate(*std::exchange(current_, nullptr)); }

  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local Slot* current_ = nullptr;
  static inline constinit std::atomic<Slot*> slots_{nullptr};
  // Since the last eviction. Looking for the dead at its powers of two keeps claiming cheap.
  static inline constinit std::atomic<unsigned> shortages_{0};
  static inline constinit pthread_once_t key_once_ = PTHREAD_ONCE_INIT;
  static inline constinit pthread_key_t key_{};
  static inline constinit bool has_key_ = false;
};

}  // namespace gsig
