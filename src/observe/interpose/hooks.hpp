// What the module learns from the C library's functions, which it cannot replace itself: it is
// loaded late and privately. A small library that the command preloads wraps them, and calls the
// hooks that the module has set.
//
// Invariant: a wrapper does what the function that it wraps does, errno included.
#pragma once

#include <sys/types.h>

#include <atomic>
#include <csignal>
#include <cstdint>

namespace gsig::record {
struct Launch;
}

namespace gsig::observe {

using SignalAction = void (*)(int number, siginfo_t* info, void* context);

// What a GSignalGroup is given. It has either a callback or a GClosure.
struct GroupedHandler {
  const char* signal = nullptr;
  void (*callback)() = nullptr;
  void* closure = nullptr;
  const void* caller = nullptr;
};

struct Hooks {
  // The module calls these two. After the first, `action` runs in place of the default action of
  // each signal that ends the process, and the program goes on seeing SIG_DFL. The second undoes
  // that for one signal.
  void (*stand_in_for_defaults)(SignalAction action);
  void (*restore_default)(int number);

  // These three may run between vfork() and exec. An id of 0 is unknown.
  std::atomic<record::Launch* (*)(const char* program, pid_t id, char* const* environment)>
      launch{};
  std::atomic<void (*)(record::Launch* launch)> launch_failed{};
  std::atomic<void (*)(pid_t id)> killed{};

  std::atomic<void (*)(const GroupedHandler& handler)> grouped{};

  // Around poll() and ppoll(). The second is called if the first returns true.
  std::atomic<bool (*)()> poll_began{};
  std::atomic<void (*)()> poll_ended{};

  // A block of the allocator or of g_slice is being freed. realloc() can tell only afterwards, when
  // the block may be in use again, so `as_of` is what `watches_made` was before.
  std::atomic<void (*)(const void* block, std::size_t size, std::uint64_t as_of)> freed{};
  std::atomic<std::uint64_t> watches_made{};

  // Before g_cond_wait(). True if the hook has waited instead.
  std::atomic<bool (*)(void* condition, void* mutex, const void* caller)> wait_began{};
  // Before a function of GIO that waits for the cancellable's handlers.
  std::atomic<void (*)(const void* cancellable, const char* function)> cancellable_awaited{};
};

inline constexpr const char* kHooksSymbol = "gsignal_hooks";

}  // namespace gsig::observe
