#include "marshal/closures.hpp"

namespace gsig {

void offer_marshallers(GClosure* closure, GClosureMarshal by_values, GVaClosureMarshal by_va) {
  if (closure->marshal != nullptr)
    return;
  closure->marshal = by_values;
  host::va_marshal(closure) = by_va;
}

void adopt_closure(GClosure* closure) {
  // g_closure_ref() and g_closure_sink() in one atomic operation, if the closure is floating.
  const host::ClosureBits before =
      host::change_bits(closure, [](host::ClosureBits& bits) { bits.floating = 0; });
  if (before.floating == 0)
    g_closure_ref(closure);
}

void adopt_private_closure(GClosure* closure) {
  // No other thread knows of it yet, so plain stores do.
  closure->floating = 0;
  closure->in_marshal = 1;
}

void release_private_closure(GClosure* closure) {
  host::change_bits(closure, [](host::ClosureBits& bits) { bits.in_marshal = 0; });
  g_closure_unref(closure);
}

void notify_destroyed(GClosureNotify destroy, GCallback callback, gpointer data, bool swapped) {
  GCClosure dead{};
  dead.closure.is_invalid = 1;
  dead.closure.derivative_flag = swapped ? 1 : 0;
  dead.closure.data = data;
  dead.callback = as_marshal_data(callback);
  destroy(data, &dead.closure);
}

}  // namespace gsig
