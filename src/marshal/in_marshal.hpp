// The protocol around a call to one of the program's closures: its reference, flag and guards.
#pragma once

#include <glib-object.h>

#include <atomic>

#include "base/hot_path.hpp"
#include "host/closure.hpp"
#include "marshal/closures.hpp"

namespace gsig {

// What a closure calls. The host overwrites both fields while it invalidates the closure.
struct ClosureTarget {
  GClosureMarshal marshal;
  gpointer data;
  bool swapped;
};

// Does around `call` what g_closure_invoke() does, in two atomic operations instead of four.
template <typename Call>
[[gnu::always_inline]] inline void while_in_marshal(GClosure* closure, Call call) {
  const host::ClosureBits before = host::enter_marshal(closure);
  if (GSIGNAL_SELDOM(before.is_invalid != 0))
    return;

  const bool outermost = before.in_marshal == 0;
  const bool guarded = outermost && before.n_guards != 0;
  if (GSIGNAL_SELDOM(guarded))
    host::run_guard(closure, host::Guard::before);
  // Acquire: the fields are whole if the closure is still valid after they were read.
  const ClosureTarget target{std::atomic_ref(closure->marshal).load(std::memory_order_acquire),
                             std::atomic_ref(closure->data).load(std::memory_order_acquire),
                             before.swap_data != 0};
  if (!is_invalid(closure)) [[likely]]
    call(target);
  if (GSIGNAL_SELDOM(guarded))
    host::run_guard(closure, host::Guard::after);

  // The reference is never the last: the Callee's maker holds another.
  host::leave_marshal(closure, before);
}

}  // namespace gsig
