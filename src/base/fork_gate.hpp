// Makes fork() wait until no thread holds a lock of the engine, and keeps them all out meanwhile,
// so that the child inherits every lock open and every structure whole.
//
// Both waits are bounded, since either can be part of a cycle. A holder may need an allocator whose
// fork handler has locked it, or be parked in a POSIX signal handler. A thread at the gate may hold
// a mutex that the next fork handler needs. When time is up, the fork goes ahead. The child then
// opens the locks under which nothing was being changed. Any other stays held, as stock GLib's one
// lock would, and keeps the child out of what is half changed.
//
// Invariant: the fork handlers allocate nothing, and threads that fork never wait for each other.
#pragma once

#include <glib.h>

#include <atomic>
#include <cstdint>

namespace gsig {

class ForkGate {
 public:
  // Both count from the start of the fork.
  static constexpr gint64 kWaitForHolders = 6 * G_TIME_SPAN_MILLISECOND;
  static constexpr gint64 kWaitAtGate = 8 * G_TIME_SPAN_MILLISECOND;

  static void install();

  // A forking thread passes, since other fork handlers may use signals.
  [[nodiscard]] static bool is_closed_to_caller() {
    return is_closed(state_.load()) && forks_ == 0;
  }

  // Returns when the gate has opened, and opens it when time is up.
  static void wait();

  // For later fork handlers in the child. If false, taking a lock may never return.
  [[nodiscard]] static bool child_has_every_lock_open() { return has_every_lock_open_; }

 private:
  // The low half counts the forks in progress. The high half is the *phase*: it counts how often
  // the gate has moved, and is odd while it is closed.
  using State = std::uint32_t;
  static constexpr State kPhase = 1 << 16;

  static bool is_closed(State state) { return (state & kPhase) != 0; }
  static State phase_of(State state) { return state / kPhase; }

  static void before_fork();
  static void after_fork_in_parent();
  static void after_fork_in_child();

  static inline constinit std::atomic<State> state_{0};
  static inline constinit std::atomic<gint64> closed_at_{0};
  static inline constinit bool has_every_lock_open_ = true;
  // The caller's forks in progress. A POSIX signal handler can start a second.
  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local unsigned forks_ = 0;
  // The phase in which the caller saw every other thread outside the locks, or an even one.
  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local State quiet_phase_ = 0;
};

}  // namespace gsig
