// What all checks and collectors share: the events, the state, and the lock that guards it.
//
// Invariants:
//  - There is one, and it is never destroyed. Nor are its listeners.
//  - The lock guards the recorder, the handlers, the findings and the listeners' own tables. No
//    code of the program runs under it, and no thread waits for the command under it.
//  - The program never sees errno change.
#pragma once

#include <mutex>

#include "observe/capture/recorder.hpp"
#include "observe/runtime/errno_guard.hpp"
#include "observe/runtime/events.hpp"
#include "observe/runtime/findings.hpp"

namespace gsig::observe {

class Runtime;

// What the module keeps for a thread that has emitted.
struct ThreadState {
  explicit ThreadState(Runtime& owner);
  ThreadState(const ThreadState&) = delete;
  ThreadState& operator=(const ThreadState&) = delete;
  ~ThreadState();

  Runtime& runtime;
  record::Thread& mirror;
  OpenEmissions emissions;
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

  explicit Runtime(const SharedFile& shared_file);

  // False where taking the lock would never end: in a POSIX signal handler that has interrupted the
  // module, or in a child that was forked while another thread had it. Events are then dropped.
  [[nodiscard]] bool is_usable() const { return !wants_lock_ && !is_abandoned_; }

  // The calling thread's. The first call on a thread takes the lock.
  [[nodiscard]] ThreadState& thread();
  // The calling thread's levels. It takes no lock.
  [[nodiscard]] static std::span<Level> levels();
  // The calling thread's stack. It needs the lock.
  [[nodiscard]] record::Ref<record::Stack> here();

  // Tells `exiting`, unless that has been told. It needs the lock.
  void announce_exit() {
    if (!std::exchange(has_announced_exit_, true))
      events.exiting();
  }

  void before_fork();
  void after_fork(bool in_child);

  const SharedFile& file;
  const record::Settings settings;
  Events events;
  Recorder recorder;
  LiveHandlers handlers;
  Findings findings;

 private:
  friend ThreadState;

  void lock();
  void unlock();
  [[nodiscard]] record::Thread& claim_mirror();

  [[gnu::tls_model(
      "initial-exec")]] static inline constinit thread_local volatile bool wants_lock_ = false;
  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local bool is_forking_ = false;

  std::timed_mutex mutex_;
  bool is_abandoned_ = false;
  bool has_announced_exit_ = false;
  std::vector<record::Thread*> idle_mirrors_;
};

// GObject's own `notify`, whose details are the names of properties.
[[nodiscard]] bool is_notify(guint signal_id);

}  // namespace gsig::observe
