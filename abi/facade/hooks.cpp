// Adding and removing emission hooks.
#include "abi/facade/checks.hpp"
#include "abi/facade/facade.hpp"
#include "abi/facade/require.hpp"

namespace gsig::facade {

gulong g_signal_add_emission_hook(guint signal_id, GQuark detail, GSignalEmissionHook hook_func,
                                  gpointer hook_data, GDestroyNotify data_destroy) {
  GSIGNAL_REQUIRE(signal_id > 0, 0);
  GSIGNAL_REQUIRE(hook_func != NULL, 0);
  Signal* signal = check_id(signal_id);
  if (signal == nullptr)
    return 0;
  if (signal->has(G_SIGNAL_NO_HOOKS)) {
    GSIGNAL_MISUSE("signal id '%u' does not support emission hooks (G_SIGNAL_NO_HOOKS flag set)",
                   signal_id);
    return 0;
  }
  if (!signal->accepts(detail)) {
    report_unsupported_detail(signal_id, detail);
    return 0;
  }
  check_deprecation(*signal);
  return signal->hooks.add(detail, hook_func, hook_data, data_destroy);
}

void g_signal_remove_emission_hook(guint signal_id, gulong hook_id) {
  GSIGNAL_REQUIRE(signal_id > 0);
  GSIGNAL_REQUIRE(hook_id > 0);
  Signal* signal = check_id(signal_id);
  if (signal == nullptr)
    return;
  if (!signal->hooks.remove(hook_id))
    GSIGNAL_MISUSE("signal \"%s\" had no hook (%lu) to remove", signal->name, hook_id);
  signal->hooks.reconsider_full_emission();
}

}  // namespace gsig::facade
