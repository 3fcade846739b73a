// g_cancellable_disconnect() or g_cancellable_reset() waits for a "cancelled" emission to end, and
// the waiting thread is the one that is inside it.

#include <dlfcn.h>

#include <algorithm>

#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::cancellable_deadlock {
namespace {

// For another thread that has set out to cancel and has yet to emit, or has just emitted.
constexpr gint64 kPatience = 200 * G_TIME_SPAN_MILLISECOND;

constinit Runtime* the_runtime = nullptr;
constinit thread_local bool has_reported = false;  // The thread will never do anything else.

// By name, since the module does not load GIO.
bool is_cancelling(const Level& level) {
  if (!level.is_call() || g_strcmp0(g_signal_name(level.signal_id), "cancelled") != 0)
    return false;
  const GType cancellable = g_type_from_name("GCancellable");
  return cancellable != 0 && g_type_is_a(level.type, cancellable) != FALSE;
}

// Null for any other than the two.
const char* waiting_function(const void* caller) {
  Dl_info info{};
  if (dladdr(caller, &info) == 0)
    return nullptr;
  for (const char* name : {"g_cancellable_disconnect", "g_cancellable_reset"}) {
    if (g_strcmp0(info.dli_sname, name) == 0)
      return name;
  }
  return nullptr;
}

// Nothing tells which cancellable is waited for, so it may be that thread's. One that waits too
// will never end its emission either, but is not told apart.
bool is_another_thread_cancelling(Runtime& runtime, const ThreadState& own) {
  return std::ranges::any_of(runtime.threads(), [&](const ThreadState* thread) {
    const std::span levels{thread->mirror.levels.data(),
                           std::min(thread->mirror.depth.load(), record::Thread::kLevels)};
    return thread != &own && std::ranges::any_of(levels, [&](const record::Level& level) {
             const record::Signal* signal = runtime.file.at(level.signal);
             return signal != nullptr && runtime.file.text(signal->name) == "cancelled";
           });
  });
}

void report(Runtime& runtime, const Level& call, const char* function) {
  has_reported = true;
  const auto here = runtime.here();
  runtime.findings.raise(record::Kind::cancellable_deadlock, key(here, 0, 0),
                         [&](Evidence& evidence) {
                           evidence.signal = call.signal;
                           evidence.callee = call.callee;
                           evidence.place("called", here);
                           if (call.connected)
                             evidence.place("connected", call.connected);
                           evidence.add("instance", word(call.instance)).add("function", function);
                         });
}

void cancellable_awaited(const void* cancellable, const char* function) {
  Runtime& runtime = *the_runtime;
  for (const Level& level : Runtime::levels()) {
    if (level.instance == cancellable && is_cancelling(level) && runtime.is_usable()) {
      const Runtime::Lock lock{runtime};
      return report(runtime, level, function);
    }
  }
}

// Whoever calls g_cond_wait() must expect to wake for no reason, so this may wait for less.
bool wait_began(void* condition, void* mutex, const void* caller) {
  Runtime& runtime = *the_runtime;
  const std::span<Level> levels = Runtime::levels();
  if (levels.empty() || has_reported || !runtime.is_usable())
    return false;
  const ErrnoGuard errno_guard;
  const auto call = std::find_if(levels.rbegin(), levels.rend(), is_cancelling);
  const char* function = call != levels.rend() ? waiting_function(caller) : nullptr;
  if (function == nullptr)
    return false;
  if (g_cond_wait_until(static_cast<GCond*>(condition), static_cast<GMutex*>(mutex),
                        g_get_monotonic_time() + kPatience) != FALSE)
    return true;

  const ThreadState& own = runtime.thread();
  const Runtime::Lock lock{runtime};
  if (is_another_thread_cancelling(runtime, own))
    return true;
  report(runtime, *call, function);
  return true;
}

}  // namespace

void start(Runtime& runtime) {
  the_runtime = &runtime;
  if (hooks == nullptr)
    return;
  hooks->cancellable_awaited = cancellable_awaited;
  hooks->wait_began = wait_began;
}

}  // namespace gsig::observe::checks::cancellable_deadlock
