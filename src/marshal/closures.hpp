// Taking closures into the engine's care, and asking them how they want to be called.
//
// A *private* closure is one that the engine made, which only a marshaller ever sees. It counts as
// being in a call for all its life, so calling it writes nothing and threads do not share a line.
#pragma once

#include <glib-object.h>

#include "host/closure.hpp"
#include "marshal/slot_closure.hpp"

namespace gsig {

// A closure without a marshaller gets these two; any other keeps its own.
void offer_marshallers(GClosure* closure, GClosureMarshal by_values, GVaClosureMarshal by_va);

// Both take the floating reference.
void adopt_closure(GClosure* closure);
void adopt_private_closure(GClosure* closure);
void release_private_closure(GClosure* closure);

// Runs the destroy notifier of a handler that never needed a closure, with the dead closure that it
// expects as its second argument.
void notify_destroyed(GClosureNotify destroy, GCallback callback, gpointer data, bool swapped);

inline bool is_invalid(GClosure* closure) { return host::bits_of(closure).is_invalid != 0; }

inline bool accepts_va_list(GClosure* closure) {
  return host::va_marshal(closure) != nullptr &&
         (host::meta_marshal(closure) == nullptr || Slot::is_called_by(closure));
}

// Only for a GCClosure.
inline GCallback callback_of(GClosure* closure) {
  return reinterpret_cast<GCallback>(reinterpret_cast<GCClosure*>(closure)->callback);
}

// The C function of a closure that `marshaller` calls as a GCClosure; otherwise null.
inline GCallback c_function_of(GClosure* closure, GClosureMarshal marshaller) {
  if (closure->marshal != marshaller || host::meta_marshal(closure) != nullptr)
    return nullptr;
  return callback_of(closure);
}

}  // namespace gsig
