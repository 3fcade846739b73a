// What each thread needs in order to emit: a stock of emissions, and a record of its own.
//
// An emission on an instance that has no Record puts its emission on the thread's own, which never
// has a handler. So class handlers cost an instance no memory, and every emission is under some
// lock.
//
// Invariant: of one thread's emissions on one instance, those on the instance's record are newer
// than those on the thread's own, since a record stays for as long as it lists an emission.
#pragma once

#include <sys/types.h>

#include <atomic>

#include "base/per_thread.hpp"
#include "handlers/access.hpp"
#include "handlers/emission.hpp"
#include "handlers/record.hpp"

namespace gsig {

class EmittingThread {
 public:
  static EmittingThread& current() { return PerThread<EmittingThread>::current(); }
  static void install_fork_handler();

  [[nodiscard]] pid_t thread_id() const { return thread_id_.load(std::memory_order_relaxed); }
  Record& own_record() { return own_record_; }

  // The instance's record if it has one, else the thread's own.
  [[gnu::always_inline]] static PassedLock lock_record_for(Instance instance) {
    const PassedLock lock =
        instance.has_had_handlers() ? records.find_and_lock(instance.get()) : PassedLock();
    return lock ? lock : LockedRecord(current().own_record_).pass();
  }

  // It sets only what the last emission may have left otherwise. One that is still dirty, from a
  // class closure, just looks for its second handler by id.
  [[gnu::always_inline]] Emission& begin(const LockedRecord& record, GTypeInstance* instance,
                                         Topic topic) {
    Emission& emission = idle_ != nullptr ? *std::exchange(idle_, idle_->older) : make_emission();
    emission.instance = instance;
    emission.hint.signal_id = topic.signal_id;
    emission.hint.detail = topic.detail;
    emission.state = Emission::State::going_on;
    record->push(emission);
    return emission;
  }

  [[gnu::always_inline]] void end(const LockedRecord& record, Emission& emission) {
    record->pop(emission);
    if (GSIGNAL_SELDOM(emission.is_surplus))
      free_emission(emission);
    else
      emission.older = std::exchange(idle_, &emission);
  }

  void thread_began();
  // Takes back the emissions that never ended: the thread exited in a handler, jumped out of one,
  // or did not survive a fork. What they were to release is lost, as their other resources are.
  void thread_ended();
  [[nodiscard]] bool needs_lock_to_end() const;

 private:
  Emission& make_emission();
  void free_emission(Emission& emission);

  Record own_record_;
  Emission* idle_ = nullptr;
  Emission* made_ = nullptr;
  unsigned emissions_kept_ = 0;
  std::atomic<pid_t> thread_id_{0};
};

}  // namespace gsig
