// One `T` for each running thread, which other threads may look at too.
//
// Invariants:
//  - A `T` is never freed. When its thread ends it waits for the next new thread, so memory follows
//    the largest number of threads that ran at once.
//  - T::thread_began() and T::thread_ended() bracket each tenancy. A thread that comes back from a
//    later exit destructor begins another.
//  - A `T` is taken from a thread only if that thread is known to be dead. The child of a fork
//    that ran no handlers, such as _Fork(), cannot tell which of its parent's threads it is, so it
//    leaves them all their `T`.
#pragma once

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <utility>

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
        slot->tenant.store(caller(), std::memory_order_relaxed);
      else if (slot->tenant.load(std::memory_order_relaxed) != kVacant)
        vacate(*slot);
    }
  }

 private:
  struct alignas(std::uint64_t) Tenant {
    bool operator==(const Tenant&) const = default;
    pid_t process;
    pid_t thread;
  };
  static constexpr Tenant kVacant{0, 0};
  static Tenant caller() { return {getpid(), gettid()}; }

  struct alignas(kCacheLine) Slot {
    T value{};
    std::atomic<Tenant> tenant{kVacant};
    Slot* next = nullptr;
  };

  // Sequentially consistent, so that a thread which is not on the list yet sees what the visitor
  // stored beforehand.
  static Slot* first() { return slots_.load(); }

  [[gnu::cold, gnu::noinline]] static void claim() {
    pthread_once(&key_once_, [] { has_key_ = pthread_key_create(&key_, on_thread_exit) == 0; });
    const Tenant self = caller();
    Slot* slot = take_vacant(self);
    if (slot == nullptr) {
      evict_some_dead(self);
      slot = take_vacant(self);
    }
    if (slot == nullptr) {
      slot = create<Slot>();
      slot->tenant.store(self, std::memory_order_relaxed);
      while (!slots_.compare_exchange_weak(slot->next, slot)) {
      }
    }
    current_ = slot;
    if (has_key_)
      pthread_setspecific(key_, slot);
    slot->value.thread_began();
  }

  static bool take(Slot& slot, Tenant from, Tenant self) {
    // Acquire: pairs with the release in vacate().
    return slot.tenant.load(std::memory_order_relaxed) == from &&
           slot.tenant.compare_exchange_strong(from, self, std::memory_order_acquire);
  }

  static Slot* take_vacant(Tenant self) {
    Slot* slot = vacancies_.load(std::memory_order_relaxed) != 0 ? first() : nullptr;
    while (slot != nullptr && !take(*slot, kVacant, self))
      slot = slot->next;
    if (slot != nullptr)
      vacancies_.fetch_sub(1, std::memory_order_relaxed);
    return slot;
  }

  // A thread never vacates a slot that it claimed in its last round of exit destructors, or when
  // the process had no key left. Checking two slots for each that is added keeps up with those.
  static void evict_some_dead(Tenant self) {
    Slot* slot = next_to_check_.load(std::memory_order_acquire);
    if (slot == nullptr)
      slot = first();
    for (int left = 2; left > 0 && slot != nullptr; --left, slot = slot->next) {
      const Tenant tenant = slot->tenant.load(std::memory_order_relaxed);
      if (tenant.process != self.process || !has_died(tenant) || !take(*slot, tenant, self))
        continue;
      if (needs_lock_to_end(slot->value))
        slot->tenant.store(tenant, std::memory_order_release);
      else
        vacate(*slot);
    }
    next_to_check_.store(slot, std::memory_order_release);
  }

  static bool has_died(Tenant tenant) {
    const int saved_errno = errno;
    const bool is_gone = tgkill(tenant.process, tenant.thread, 0) != 0 && errno == ESRCH;
    errno = saved_errno;
    return is_gone;
  }

  // Such a slot is not evicted, since the evicting thread may hold a lock already.
  static bool needs_lock_to_end(const T& value) {
    if constexpr (requires { value.needs_lock_to_end(); })
      return value.needs_lock_to_end();
    return false;
  }

  static void vacate(Slot& slot) {
    slot.value.thread_ended();
    vacancies_.fetch_add(1, std::memory_order_relaxed);
    slot.tenant.store(kVacant, std::memory_order_release);
  }

  static void on_thread_exit(void* /*slot*/) { vacate(*std::exchange(current_, nullptr)); }

  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local Slot* current_ = nullptr;
  static inline constinit std::atomic<Slot*> slots_{nullptr};
  // Never too low. It spares each of many new threads a search through all the others.
  static inline constinit std::atomic<unsigned> vacancies_{0};
  static inline constinit std::atomic<Slot*> next_to_check_{nullptr};
  static inline constinit pthread_once_t key_once_ = PTHREAD_ONCE_INIT;
  static inline constinit pthread_key_t key_{};
  static inline constinit bool has_key_ = false;
};

}  // namespace gsig
