// What the module learns from the C library's functions, which it cannot replace itself: it is
// loaded late and privately. A small library that the command preloads wraps them, and calls the
// hooks that the module has set.
//
// Invariant: a wrapper does what the function that it wraps does, errno included.
#pragma once

#include <sys/types.h>

#include <atomic>

namespace gsig::record {
struct Launch;
}

namespace gsig::observe {

struct Hooks {
  // These three may run between vfork() and exec. An id of 0 is unknown.
  std::atomic<record::Launch* (*)(const char* program, pid_t id, char* const* environment)> launch;
  std::atomic<void (*)(record::Launch* launch)> launch_failed;
  std::atomic<void (*)(pid_t id)> killed;

  // Around poll() and ppoll(). The second is called if the first returns true.
  std::atomic<bool (*)()> poll_began;
  std::atomic<void (*)()> poll_ended;
};

inline constexpr const char* kHooksSymbol = "gsignal_hooks";

}  // namespace gsig::observe
