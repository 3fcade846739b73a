// One `T` for each running thread, which other threads may look at too.
//
// Invariants:
//  - A `T` is never freed. When its thread ends it waits for the next new thread, so memory follows
//    the largest number of threads that ran at once.
//  - T::thread_began() and T::thread_ended() bracket each tenancy. A thread that comes back from a
//    later exit destructor begins another.
#pragma once

#include <pthread.h>

#include <atomic>

#include "base/memory.hpp"

namespace gsig {

template <typename T>
class PerThread {
 public:
  [[gnu::always_inline]] static T& current() {
    Slot* slot = current_;
    return slot != nullptr ? slot->value : claim();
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
    for (Slot* slot = first(); slot != nullptr; slot = slot->next)
      if (slot != current_ && slot->taken.load(std::memory_order_relaxed))
        vacate(*slot);
  }

 private:
  struct alignas(kCacheLine) Slot {
    T value{};
    std::atomic<bool> taken{true};
    Slot* next = nullptr;
  };

  // Sequentially consistent, so that a thread which is not on the list yet sees what the visitor
  // stored beforehand.
  static Slot* first() { return slots_.load(); }

  [[gnu::cold, gnu::noinline]] static T& claim() {
    pthread_once(&key_once_, [] { pthread_key_create(&key_, on_thread_exit); });
    Slot* slot = first();
    // Acquire: pairs with the release in vacate().
    while (slot != nullptr && (slot->taken.load(std::memory_order_relaxed) ||
                               slot->taken.exchange(true, std::memory_order_acquire)))
      slot = slot->next;
    if (slot == nullptr) {
      slot = create<Slot>();
      while (!slots_.compare_exchange_weak(slot->next, slot)) {
      }
    }
    current_ = slot;
    pthread_setspecific(key_, slot);
    slot->value.thread_began();
    return slot->value;
  }

  static void vacate(Slot& slot) {
    slot.value.thread_ended();
    slot.taken.store(false, std::memory_order_release);
  }

  static void on_thread_exit(void* /*slot*/) { vacate(*std::exchange(current_, nullptr)); }

  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local Slot* current_ = nullptr;
  static inline constinit std::atomic<Slot*> slots_{nullptr};
  static inline constinit pthread_once_t key_once_ = PTHREAD_ONCE_INIT;
  static inline constinit pthread_key_t key_{};
};

}  // namespace gsig
