// Stopping, inspecting and chaining an emission that is under way.
#include "emission/control.hpp"

#include "abi/facade/checks.hpp"
#include "abi/facade/facade.hpp"
#include "abi/facade/require.hpp"

namespace gsig::facade {
namespace {

void stop(Instance instance, const Signal& signal, GQuark detail) {
  const Stop outcome = stop_emission(instance, signal.id, detail);
  if (outcome == Stop::no_emission)
    GSIGNAL_MISUSE("no emission of signal \"%s\" to stop for instance '%p'", signal.name,
                   instance.get());
  else if (outcome == Stop::in_hook)
    GSIGNAL_MISUSE(
        "emission of signal \"%s\" for instance '%p' cannot be stopped from emission hook",
        signal.name, instance.get());
}

void report(Chained chained, Instance instance) {
  if (chained.status == Chained::Status::no_emission)
    GSIGNAL_MISUSE("no signal is currently being emitted for instance '%p'", instance.get());
  else if (chained.status == Chained::Status::not_in_class_closure)
    GSIGNAL_MISUSE("signal id '%u' cannot be chained from current emission stage for instance '%p'",
                   chained.signal_id, instance.get());
}

}  // namespace

void g_signal_stop_emission(gpointer instance, guint signal_id, GQuark detail) {
  const std::optional<Instance> checked = require_instance(instance, {.id = signal_id});
  if (!checked)
    return;
  GSIGNAL_REQUIRE(signal_id > 0);
  if (const Signal* signal = check_id(*checked, signal_id, detail))
    stop(*checked, *signal, detail);
}

void g_signal_stop_emission_by_name(gpointer instance, const gchar* detailed_signal) {
  const std::optional<Instance> checked = require_instance(instance, {.name = detailed_signal});
  if (!checked)
    return;
  GSIGNAL_REQUIRE(detailed_signal != NULL);
  if (const ResolvedName name = check_name(*checked, detailed_signal); name.resolution != nullptr)
    stop(*checked, name.resolution->signal, name.detail);
}

GSignalInvocationHint* g_signal_get_invocation_hint(gpointer instance) {
  const std::optional<Instance> checked = require_instance(instance);
  return checked ? invocation_hint(*checked) : nullptr;
}

void g_signal_chain_from_overridden(const GValue* instance_and_params, GValue* return_value) {
  GSIGNAL_REQUIRE(instance_and_params != NULL);
  if (const auto checked = require_instance(g_value_peek_pointer(instance_and_params)))
    report(chain_up(*checked, instance_and_params, return_value), *checked);
}

void g_signal_chain_from_overridden_handler(gpointer instance, ...) {
  const std::optional<Instance> checked = require_instance(instance);
  if (!checked)
    return;
  va_list list;
  va_start(list, instance);
  report(chain_up(*checked, list), *checked);
  va_end(list);
}

}  // namespace gsig::facade
