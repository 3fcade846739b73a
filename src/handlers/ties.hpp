// Handlers that end with something other than their instance: with a closure that is invalidated,
// or with the object given to g_signal_connect_object(). That something is the tie's *anchor*.
//
// An anchor is watched once, however many ties it has, from its first tie until it ends. So there
// is no limit on ties, and releasing one never touches the anchor's notifiers, which the host does
// not guard against other threads.
//
// Invariant: a Tie belongs to its handler, and stays on its anchor's list until the handler is
// released or the anchor ends.
#pragma once

#include <glib-object.h>

#include "registry/signal.hpp"

namespace gsig {

struct Tie {
  [[nodiscard]] gpointer anchor() const {
    return object != nullptr ? static_cast<gpointer>(object) : closure;
  }

  GTypeInstance* instance;
  GObject* object;    // Null if the anchor is the closure.
  GClosure* closure;  // The program's; with an object, a private one, made when first needed.
  HandlerId handler : 63 = 0;

  // Guarded by the lock of the anchor's shard.
  bool listed : 1 = false;
  Tie* previous = nullptr;
  Tie* next = nullptr;
  unsigned* reference_sharers = nullptr;  // Set if ties share one reference to the closure.
};

// Both list the tie, and run no user code. The first also references the closure and offers it the
// signal's marshallers. If one returns false, the anchor is not watched yet, and the caller passes
// it to watch() with no lock held.
[[nodiscard]] bool fasten_to_closure(Tie& tie, const Signal& signal);
[[nodiscard]] bool fasten_to_object(Tie& tie);
void watch(GClosure* closure);
void watch(GObject* object);

// Frees the tie and drops its closure, which may run user code.
void release_tie(Tie* tie);

}  // namespace gsig
