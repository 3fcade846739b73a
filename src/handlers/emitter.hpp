// What each thread needs in order to emit: a stock of frames, and a record of its own.
//
// An emission on an instance that has no Record puts its frame on the thread's own, which never has
// a handler. So class handlers cost an instance no memory, and every frame is under some lock.
//
// Invariant: of one thread's frames on one instance, those on the instance's record are newer than
// those on the thread's own, since a record stays for as long as it lists a frame.
#pragma once

#include <sys/types.h>

#include <atomic>
#include <cassert>

#include "base/per_thread.hpp"
#include "handlers/access.hpp"
#include "handlers/frame.hpp"
#include "handlers/record.hpp"

namespace gsig {

class Emitter {
 public:
  static Emitter& current() { return PerThread<Emitter>::current(); }
  static void install_fork_handler();

  [[nodiscard]] pid_t thread_id() const { return thread_id_.load(std::memory_order_relaxed); }
  Record& own_record() { return own_record_; }

  // The instance's record if it has one, else the thread's own. For LockedRecord::adopt().
  [[nodiscard]] [[gnu::always_inline]] static Record& lock_record_for(Instance instance) {
    Record* record = instance.is_marked() ? records.find_and_lock(instance.get()) : nullptr;
    return record != nullptr ? *record : LockedRecord(current().own_record_).leave_locked();
  }

  // Succeeds only if the lock is biased to this thread. For LockedRecord::adopt().
  [[nodiscard]] [[gnu::always_inline]] static Record* try_lock_own_record() {
    Emitter* self = PerThread<Emitter>::current_if_any();
    return self != nullptr && self->own_record_.try_lock() ? &self->own_record_ : nullptr;
  }

  // These two need the record's lock.
  [[gnu::always_inline]] Frame& begin(Record& record, GTypeInstance* instance, Topic topic) {
    assert(record.is_locked_here());
    Frame& frame = idle_ != nullptr ? *std::exchange(idle_, idle_->older) : make_frame();
    frame.instance = instance;
    frame.hint.signal_id = topic.signal_id;
    frame.hint.detail = topic.detail;
    frame.state = Frame::State::running;
    record.push(frame);
    return frame;
  }

  [[gnu::always_inline]] void end(Record& record, Frame& frame) {
    assert(record.is_locked_here());
    record.pop(frame);
    if (GSIGNAL_SELDOM(frame.is_surplus))
      free_frame(frame);
    else
      frame.older = std::exchange(idle_, &frame);
  }

  void thread_began();
  // Takes back the frames that never ended: the thread exited in a handler, jumped out of one, or
  // did not survive a fork. What they were to release is lost, as their other resources are.
  void thread_ended();
  [[nodiscard]] bool needs_lock_to_end() const;

 private:
  Frame& make_frame();
  void free_frame(Frame& frame);

  Record own_record_;
  Frame* idle_ = nullptr;
  Frame* made_ = nullptr;
  unsigned frames_kept_ = 0;
  std::atomic<pid_t> thread_id_{0};
};

}  // namespace gsig
