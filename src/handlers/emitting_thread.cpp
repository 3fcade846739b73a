#include "handlers/emitting_thread.hpp"

#include <pthread.h>
#include <unistd.h>

#include "base/fork_gate.hpp"
#include "handlers/calls.hpp"

namespace gsig {

void EmittingThread::install_fork_handler() {
  pthread_atfork(nullptr, nullptr, [] {
    // Taking an emission back needs its record's lock. On stock GLib such emissions stay listed
    // too.
    if (ForkGate::child_has_every_lock_open())
      PerThread<EmittingThread>::end_other_threads();
    // Making an EmittingThread would need the allocator, which a later handler may have yet to
    // unlock.
    if (EmittingThread* self = PerThread<EmittingThread>::current_if_any())
      self->thread_began();
  });
}

[[gnu::noinline]] Emission& EmittingThread::make_emission() {
  // Enough for the usual nesting. A deep recursion leaves no more than these behind.
  constexpr unsigned kMostKept = 16;
  const bool is_surplus = emissions_kept_ == kMostKept;
  emissions_kept_ += is_surplus ? 0 : 1;
  made_ = create<Emission>(this, made_, is_surplus);
  return *made_;
}

[[gnu::cold, gnu::noinline]] void EmittingThread::free_emission(Emission& emission) {
  Emission** link = &made_;
  while (*link != &emission)
    link = &(*link)->made_before;
  *link = emission.made_before;
  destroy(&emission);
}

void EmittingThread::thread_began() { thread_id_.store(gettid(), std::memory_order_relaxed); }

bool EmittingThread::needs_lock_to_end() const {
  const Emission* emission = made_;
  while (emission != nullptr && emission->record == nullptr)
    emission = emission->made_before;
  return emission != nullptr;
}

void EmittingThread::thread_ended() {
  for (Emission* emission = made_; emission != nullptr; emission = emission->made_before) {
    if (emission->record == nullptr)
      continue;
    const LockedRecord record(*emission->record);
    emission->is_surplus = false;  // After a fork the allocator may still be locked.
    end(record, *emission);
    if (emission->deferred.is_awaited)
      wake_waiters(*emission, emission->handler.id);
    // This thread can run no notifier now, but another may still be inside the same handler.
    if (emission->deferred.handler_to_release)
      (void)record->defer_release(*emission->deferred.handler_to_release);
    emission->reset();
  }
}

}  // namespace gsig
