// The one interface through which the engine is observed.
//
// Invariants:
//  - Every event arrives on the thread that caused it, with no lock of the engine held.
//  - `observer` is set at most once, before the program's first signal call returns.
//  - A longjmp or an exception out of a handler skips the matching *_ended events.
#pragma once

#include <glib-object.h>
#include <sys/types.h>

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

class Observer {
 public:
  virtual void connected(const HandlerDescription& handler) = 0;
  // Comes before the handler is released. The instance may be dead unless `why` is by_id or swept.
  // `running_on` is the kernel id of another thread that is inside the handler, or 0.
  virtual void disconnected(const HandlerDescription& handler, Removal why, pid_t running_on) = 0;
  // Comes after every g_signal_handlers_destroy().
  virtual void swept(GTypeInstance* instance) = 0;

  // Both come before GLib's own message is logged.
  virtual void unknown_handler_id(GTypeInstance* instance, gulong id, IdUse use) = 0;
  virtual void unknown_signal(GType type, const char* detailed_name) = 0;

  // These bracket every valid emission, heard or not. At the end the instance may be dead.
  // If the first returns false the emission is refused: nothing runs, its result is zero, and it
  // does not end.
  virtual bool emission_began(GTypeInstance* instance, guint signal_id, GQuark detail) = 0;
  virtual void emission_ended() = 0;

  // One of the first three is followed by one call_ended(). An empty class slot is not a call.
  virtual void handler_call_began(const HandlerDescription& handler) = 0;
  // `callback` is null for a closure with a marshaller of its own.
  virtual void class_call_began(GCallback callback, GClosure* closure) = 0;
  virtual void hook_call_began(GSignalEmissionHook hook) = 0;
  virtual void call_ended() = 0;

 protected:
  ~Observer() = default;
};

[[gnu::visibility("hidden")]] inline constinit Observer* observer = nullptr;

}  // namespace gsig
