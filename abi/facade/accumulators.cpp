// The two accumulators that GLib provides.
#include "abi/facade/facade.hpp"

namespace gsig::facade {

gboolean g_signal_accumulator_true_handled(GSignalInvocationHint* /*hint*/, GValue* return_accu,
                                           const GValue* handler_return, gpointer /*unused*/) {
  if (return_accu->g_type == G_TYPE_BOOLEAN && handler_return->g_type == G_TYPE_BOOLEAN)
      [[likely]] {
    const bool handled = handler_return->data[0].v_int != FALSE;
    return_accu->data[0].v_int = handled;
    return !handled;
  }
  const gboolean handled = g_value_get_boolean(handler_return);
  g_value_set_boolean(return_accu, handled);
  return !handled;
}

gboolean g_signal_accumulator_first_wins(GSignalInvocationHint* /*hint*/, GValue* return_accu,
                                         const GValue* handler_return, gpointer /*unused*/) {
  g_value_copy(handler_return, return_accu);
  return FALSE;
}

}  // namespace gsig::facade
