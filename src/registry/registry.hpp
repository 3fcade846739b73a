// All signals of the process, by id, by name and by owner.
//
// Invariants:
//  - Id 0 names no signal. Ids rise by one, and a failed registration uses none.
//  - Nothing is ever removed, so finding takes no lock.
//  - The registry lock serializes every change, here and in the caches beside this file. No user
//    code runs under it.
#pragma once

#include <glib-object.h>

#include <atomic>
#include <string_view>

#include "base/spin_lock.hpp"
#include "base/vector.hpp"
#include "registry/signal.hpp"

namespace gsig {

[[gnu::visibility("hidden")]] inline constinit SpinLock registry_lock;

struct Registration {
  Signal* signal;  // The new signal, or the one that has the name already. Null if ids ran out.
  bool is_new;
};

// The class closure is left untouched unless the signal is new.
[[nodiscard]] Registration register_signal(SignalSpec spec);

[[nodiscard]] guint signal_count();
// For start-up, which keeps a few signals out of the program's sequence and so out of the count.
// Ids run out at the first that is taken.
void set_next_signal_id(guint id);
[[nodiscard]] Signal* find_signal(guint id);
// Tries the type, its ancestors from the nearest, then its interfaces from the last.
[[nodiscard]] Signal* find_signal(std::string_view name, GType type);
// The type's own signals, in the order of their names' quarks.
[[nodiscard]] Vector<const Signal*> signals_of(GType owner);

// `first_handler` is the id that the next handler will get. Returns the different va marshaller
// that the class closure has and keeps, or null.
GVaClosureMarshal set_va_marshaller(Signal& signal, GVaClosureMarshal function,
                                    HandlerId first_handler);

}  // namespace gsig
