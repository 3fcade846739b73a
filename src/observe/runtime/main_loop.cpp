// Tells a main loop that runs inside a handler, as for a dialog, from a handler that blocks.

#include <algorithm>

#include "observe/runtime/listeners.hpp"

namespace gsig::observe {
namespace {

// Enough to get past the module, the wrapper, g_poll() and GLib's private function in between.
constexpr std::size_t kFramesToTheLoop = 10;

constinit Runtime* loop_runtime = nullptr;

bool is_poll_of_main_loop(Runtime& runtime) {
  const Runtime::Lock lock{runtime};
  const Range glib = runtime.recorder.libraries().range_around(word(&g_main_loop_run));
  std::array<StackFrame, kFramesToTheLoop> space;
  for (const StackFrame& frame : runtime.recorder.unwind(space)) {
    if (!runtime.recorder.is_own(frame.return_address) && !glib.holds(frame.return_address))
      return false;
    if (is_in_main_loop(frame))
      return true;
  }
  return false;
}

// A synchronous call, as of D-Bus, runs a context of its own as the thread's default. That blocks
// the program's loop like any other work.
bool poll_began() {
  Runtime& runtime = *loop_runtime;
  const Event<>& outer_wait_began = runtime.events.outer_wait_began;
  if ((Runtime::levels().empty() && !outer_wait_began.is_heard()) || !runtime.is_usable() ||
      !is_poll_of_main_loop(runtime) || g_main_context_get_thread_default() != nullptr)
    return false;
  runtime.thread().emissions.suspend_below(token_at(__builtin_frame_address(0)));
  if (Runtime::levels().empty()) {
    outer_wait_began();
    return false;
  }
  runtime.events.nested_wait_began();
  return true;
}

void poll_ended() {
  const ErrnoGuard errno_guard;
  loop_runtime->events.nested_wait_ended();
}

}  // namespace

bool is_in_main_loop(const StackFrame& frame) {
  const std::uintptr_t function = function_of(frame);
  return function == word(&g_main_loop_run) || function == word(&g_main_context_iteration);
}

void watch_main_loops(Runtime& runtime) {
  if (hooks == nullptr || !runtime.events.nested_wait_began.is_heard())
    return;
  loop_runtime = &runtime;
  hooks->poll_ended = poll_ended;
  hooks->poll_began = poll_began;
}

}  // namespace gsig::observe
