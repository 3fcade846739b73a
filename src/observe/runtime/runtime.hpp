// What all checks and collectors share: the events, the state, and the lock that guards it.
//
// Invariants:
//  - There is one, and it is never destroyed. Nor are its listeners.
//  - The lock guards the recorder, the handlers, the findings, the probe and the listeners' own
//    tables. No code of the program runs under it, and no thread waits for the command under it.
//  - The program never sees errno change.
#pragma once

#include <mutex>

#include "observe/capture/instance_probe.hpp"
#include "observe/capture/recorder.hpp"
#include "observe/runtime/errno_guard.hpp"
#include "observe/runtime/events.hpp"
#include "observe/runtime/findings.hpp"

namespace gsig::observe {

class Runtime;

// A handler whose destroy notifier is running.
struct Release {
  gulong id = 0;
  StackMark mark;
};

// What the module keeps for a thread that has emitted.
struct ThreadState {
  explicit ThreadState(Runtime& owner);
  ThreadState(const ThreadState&) = delete;
  ThreadState& operator=(const ThreadState&) = delete;
  ~ThreadState();

  // Any thread may ask.
  [[nodiscard]] bool is_inside_a_signal() const { return mirror.depth != 0 || !releases.empty(); }

  Runtime& runtime;
  record::Thread& mirror;
  OpenEmissions emissions;
  std::vector<Release> releases;  // From the outermost. Kept only if `ending` is heard.
  RecentCache<3, record::Ref<record::Signal>, 512> signals;
  RecentCache<2, record::Ref<record::Callee>> class_handlers;
  // Ids are not reused, so an entry that has gone stale is never asked for.
  RecentCache<1, const LiveHandler*, 1024> handlers;
};

class Runtime {
 public:
  class Lock {
   public:
    explicit Lock(Runtime& runtime);
    // Once the lock is open, waits until the command has judged the findings raised under it.
    ~Lock();
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;

   private:
    ErrnoGuard errno_guard_;
    Runtime& runtime_;
  };

  // For tables that free() uses. Its caller may hold any lock at all, so it cannot take the
  // module's, under which GLib and the loader are called. Only the allocator is called under this.
  class LeafLock {
   public:
    explicit LeafLock(Runtime& runtime) : runtime_{runtime} {
      wants_lock_ = true;
      runtime.leaf_mutex_.lock();
    }
    ~LeafLock() {
      runtime_.leaf_mutex_.unlock();
      wants_lock_ = wanted_lock_;
    }
    LeafLock(const LeafLock&) = delete;
    LeafLock& operator=(const LeafLock&) = delete;

   private:
    Runtime& runtime_;
    const bool wanted_lock_ = wants_lock_;
  };

  explicit Runtime(const SharedFile& shared_file);

  // False where taking the lock would never end: in a POSIX signal handler that has interrupted the
  // module, or in a child that was forked while another thread had it. Events are then dropped.
  [[nodiscard]] bool is_usable() const { return !wants_lock_ && !is_abandoned_; }

  // The calling thread's. The first call on a thread takes the lock.
  [[nodiscard]] ThreadState& thread();
  // All that have one. It needs the lock.
  [[nodiscard]] const std::vector<ThreadState*>& threads() const { return threads_; }
  // The calling thread's levels. It takes no lock.
  [[nodiscard]] static std::span<Level> levels();
  // The calling thread's stack. It needs the lock.
  [[nodiscard]] record::Ref<record::Stack> here();

  // Tells `exiting`, unless that has been told. It needs the lock.
  void announce_exit() {
    if (!std::exchange(has_announced_exit_, true))
      events.exiting();
  }

  // For a process that is about to end: takes the lock for good, if it can be had soon. Events of
  // this thread are dropped from then on.
  bool seize();

  void before_fork();
  void after_fork(bool in_child);

  const SharedFile& file;
  const record::Settings settings;
  Events events;
  Recorder recorder;
  LiveHandlers handlers;
  Findings findings;
  InstanceProbe probe;
  std::atomic<bool> is_aborting = false;  // At a finding, as the command has asked.

 private:
  friend ThreadState;

  void lock();
  void unlock();
  [[nodiscard]] record::Thread& claim_mirror();

  [[gnu::tls_model(
      "initial-exec")]] static inline constinit thread_local volatile bool wants_lock_ = false;
  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local bool is_forking_ = false;

  std::timed_mutex mutex_;
  std::timed_mutex leaf_mutex_;
  bool is_abandoned_ = false;
  bool has_announced_exit_ = false;
  std::vector<record::Thread*> idle_mirrors_;
  std::vector<ThreadState*> threads_;
};

// GObject's own `notify`, whose details are the names of properties.
[[nodiscard]] bool is_notify(guint signal_id);

}  // namespace gsig::observe
