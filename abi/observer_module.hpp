// Loads the module that the gsignal command names in GSIGNAL_OBSERVER, and tells it how attaching
// went. Exactly one of the module's two functions is called, once.
//
// This is a private arrangement between the library and the command of the same release.
#pragma once

#include "handlers/observer.hpp"
#include "host/outcome.hpp"

namespace gsig {

// What the module may ask the library. No function takes a lock.
struct EngineQueries {
  // The C function that a closure with a marshaller of its own leads to, or null if unknown.
  GCallback (*callback_behind)(const GClosure* closure);
  // Its meta marshaller if it has one, as those of JavaScript do.
  GClosureMarshal (*closure_marshaller)(const GClosure* closure);
  GClosureMarshal (*signal_marshaller)(guint signal_id);
  // Has the object emit `notify` from now on, although nobody listens.
  void (*want_notify)(GObject* object);
  // Where the instance's record is, in a page that holds only records. Null if it has none.
  const void* (*record_of)(const GTypeInstance* instance);
};

}  // namespace gsig

extern "C" {
// The engine is attached, and signal functions may be called. Null means not to observe.
[[gnu::visibility("default")]] gsig::Observer* gsignal_observer_create(
    const gsig::EngineQueries* engine);
// The library passes through. The module need not define this.
[[gnu::visibility("default")]] void gsignal_observer_not_attached(const char* reason);
}

namespace gsig {

void load_observer_module(const char* path, const host::Outcome& attached);

}  // namespace gsig
