#include "handlers/emitter.hpp"

#include <pthread.h>
#include <unistd.h>

#include "base/fork_gate.hpp"
#include "handlers/calls.hpp"

namespace gsig {

void Emitter::install_fork_handler() {
  pthread_atfork(nullptr, nullptr, [] {
    // Taking a frame back needs its record's lock. On stock GLib such emissions stay listed too.
    if (ForkGate::child_has_every_lock_open())
      PerThread<Emitter>::end_other_threads();
    // Making an Emitter would need the allocator, which a later handler may have yet to unlock.
    if (Emitter* self = PerThread<Emitter>::current_if_any())
      self->thread_began();
  });
}

Frame& Emitter::make_frame() {
  // Enough for the usual nesting. A deep recursion leaves no more than these behind.
  constexpr unsigned kMostKept = 16;
  const bool is_surplus = frames_kept_ == kMostKept;
  frames_kept_ += is_surplus ? 0 : 1;
  made_ = create<Frame>(this, made_, is_surplus);
  return *made_;
}

[[gnu::cold, gnu::noinline]] void Emitter::free_frame(Frame& frame) {
  Frame** link = &made_;
  while (*link != &frame)
    link = &(*link)->made_before;
  *link = frame.made_before;
  destroy(&frame);
}

void Emitter::thread_began() { thread_id_.store(gettid(), std::memory_order_relaxed); }

bool Emitter::needs_lock_to_end() const {
  const Frame* frame = made_;
  while (frame != nullptr && frame->record == nullptr)
    frame = frame->made_before;
  return frame != nullptr;
}

void Emitter::thread_ended() {
  for (Frame* frame = made_; frame != nullptr; frame = frame->made_before) {
    if (frame->record == nullptr)
      continue;
    const LockedRecord record(*frame->record);
    frame->is_surplus = false;  // After a fork the allocator may still be locked.
    end(*record, *frame);
    if (frame->is_awaited)
      wake_waiters(*frame, frame->running);
    if (frame->handler_to_release)
      (void)record->bequeath(*frame->handler_to_release);
    frame->place.reset();
    frame->running = 0;
    frame->class_closure.store(nullptr, std::memory_order_relaxed);
    frame->about_to_reference.store(false, std::memory_order_relaxed);
    frame->is_in_object_handler = false;
    frame->is_disturbed = false;
    frame->reference_to_drop = nullptr;
    frame->handler_to_release.reset();
  }
}

}  // namespace gsig
