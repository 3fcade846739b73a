// What ends a handler with something other than its instance: with a closure that is invalidated,
// or with the object given to g_signal_connect_object(). It does for the store what
// g_object_watch_closure() does for GLib's.
//
// The host holds one notifier for a watched closure or object, however many watches that has. So
// there is no limit on watches, and releasing one never edits the host's list of notifiers, which
// it does not guard against other threads.
//
// Invariant: a Watch belongs to its handler, and stays listed until the handler is released or
// what it watches ends.
#pragma once

#include <glib-object.h>

#include "registry/signal.hpp"

namespace gsig {

struct Watch {
  [[nodiscard]] gpointer watched() const {
    return object != nullptr ? static_cast<gpointer>(object) : closure;
  }

  GTypeInstance* instance;
  GObject* object;    // Null if the closure is what it watches.
  GClosure* closure;  // The program's; with an object, a private one, made when first needed.
  HandlerId handler : 63 = 0;

  // Guarded by the lock of the shard that lists it.
  bool listed : 1 = false;
  Watch* previous = nullptr;
  Watch* next = nullptr;
  unsigned* reference_sharers = nullptr;  // Set if watches share one reference to the closure.
};

// Both list the watch, and run no user code. The first also references the closure and offers it
// the signal's marshallers. If one returns false, the host has no notifier yet, and the caller
// calls add_notifier() with no lock held.
[[nodiscard]] bool watch_closure(Watch& watch, const Signal& signal);
[[nodiscard]] bool watch_object(Watch& watch);
void add_notifier(GClosure* closure);
void add_notifier(GObject* object);

// Frees the watch and drops its closure, which may run user code.
void release_watch(Watch* watch);

}  // namespace gsig
