// The one interface through which the engine is observed.
//
// Invariants:
//  - Every event arrives on the thread that caused it, with no lock of the engine held.
//  - `observer` is set at most once, before the program's first signal call returns.
//  - A longjmp or an exception out of a handler skips the matching *_ended events.
#pragma once

#include <glib-object.h>
#include <sys/types.h>

#include <cstdarg>
#include <cstdint>

#include "handlers/description.hpp"

namespace gsig {

enum class Removal {
  by_id,                // g_signal_handler_disconnect() and its relatives
  by_id_awaited,        // gsignal_handler_disconnect_and_wait()
  by_match,             // g_signal_handlers_disconnect_matched() and its relatives
  closure_invalidated,  // g_closure_invalidate()
  object_disposed,      // the object of g_signal_connect_object() went away
  swept,                // g_signal_handlers_destroy(), as at the instance's dispose
};

enum class IdUse { block, unblock, disconnect };

// Says which emission an event belongs to, also when coroutines interleave several on one thread.
// It is the stack position of the emitting call, so no two running emissions have the same.
enum class EmissionToken : std::uintptr_t {};

[[nodiscard]] inline EmissionToken token_at(const void* stack_position) {
  return EmissionToken{reinterpret_cast<std::uintptr_t>(stack_position)};
}

struct EmissionDescription {
  EmissionToken token{};
  GTypeInstance* instance = nullptr;
  guint signal_id = 0;
  GQuark detail = 0;

  // Of g_signal_emitv(): the instance and the arguments, and the result if anyone wants it.
  const GValue* values = nullptr;
  const GValue* result = nullptr;
  // Of the variadic functions: the arguments and then the result's address, to read from a copy.
  // A correct program may leave out those of an emission that nobody hears.
  va_list* arguments = nullptr;
};

// Which signal or handler a call is about, as far as its arguments say.
struct SignalGiven {
  const char* name = nullptr;
  guint id = 0;
  gulong handler_id = 0;
};

class Observer {
 public:
  // Comes before a function that is given an instance checks it, so it may be null or dead.
  // Emissions come here only if their signal is not yet known for the instance's type.
  virtual void instance_given(gconstpointer /*instance*/, const char* /*function*/,
                              const SignalGiven& /*signal*/) {}
  // Both come before GLib's own message is logged. The first is also for the id 0, and for an
  // unblock of a handler that is not blocked.
  virtual void unknown_handler_id(GTypeInstance* /*instance*/, gulong /*id*/, IdUse /*use*/) {}
  virtual void unknown_signal(GType /*type*/, const char* /*detailed_name*/) {}

  virtual void connected(const HandlerDescription& /*handler*/) {}
  // After each block or unblock that succeeds.
  virtual void blocking_changed(gulong /*id*/, IdUse /*use*/) {}
  // The instance may be dead unless `why` is by_id or swept. `running_on` is the kernel id of
  // another thread that is inside the handler, or 0.
  virtual void disconnected(const HandlerDescription& /*handler*/, Removal /*why*/,
                            pid_t /*running_on*/) {}
  // These bracket a handler's destroy notifier, whether it has one or not. No call of the handler
  // is running by then. If one was at the disconnect, they come on its thread, and may come first.
  virtual void release_began(gulong /*id*/) {}
  virtual void release_ended(gulong /*id*/) {}
  // Comes after every g_signal_handlers_destroy(). `caller` is its return address.
  virtual void swept(GTypeInstance* /*instance*/, const void* /*caller*/) {}

  // These bracket every valid emission, heard or not. At the end the instance may be dead.
  // If the first returns false the emission is refused: nothing runs, its result is zero, and it
  // does not end.
  virtual bool emission_began(const EmissionDescription& /*emission*/) { return true; }
  virtual void emission_ended(const EmissionDescription& /*emission*/) {}
  // A G_SIGNAL_NO_RECURSE emission is about to start over. If this returns false, it ends instead.
  virtual bool emission_restarts(EmissionToken /*token*/) { return true; }
  // g_signal_stop_emission() has succeeded. The emission may be another thread's.
  virtual void emission_stopped(EmissionToken /*token*/) {}

  // One of the first three is followed by one call_ended(). An empty class slot is not a call.
  // Chaining up nests one class call in another, and may do so for another thread's emission.
  virtual void handler_call_began(EmissionToken /*token*/, const HandlerDescription& /*handler*/) {}
  // `callback` is null for a closure with a marshaller of its own.
  virtual void class_call_began(EmissionToken /*token*/, GCallback /*callback*/,
                                GClosure* /*closure*/) {}
  virtual void hook_call_began(EmissionToken /*token*/, GSignalEmissionHook /*hook*/) {}
  virtual void call_ended(EmissionToken /*token*/) {}

  // What the helpers for unit tests ask. Each may wait for the command. A text is null if there is
  // nothing to tell, and otherwise the caller's to g_free().

  // Where a handler that is still connected was connected: "setup (porch.c:34)".
  [[nodiscard]] virtual char* connect_site(gulong /*id*/) { return nullptr; }
  // Grows whenever this process meets something that may be a finding, for the first time or again.
  [[nodiscard]] virtual std::uint64_t finding_count() { return 0; }
  // The reports of those since finding_count() was `count` that would fail --error-exitcode.
  [[nodiscard]] virtual char* findings_since(std::uint64_t /*count*/) { return nullptr; }

 protected:
  ~Observer() = default;
};

[[gnu::visibility("hidden")]] inline constinit Observer* observer = nullptr;

}  // namespace gsig
