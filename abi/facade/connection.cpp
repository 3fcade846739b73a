// Connecting handlers.
#include "abi/facade/checks.hpp"
#include "abi/facade/facade.hpp"
#include "abi/facade/require.hpp"
#include "handlers/connect.hpp"

namespace gsig::facade {
namespace {

std::optional<ConnectTarget> target_named(Instance instance, const char* detailed_signal,
                                          bool after,
                                          Deprecation deprecation = Deprecation::ignore) {
  const ResolvedName name = check_name(instance, detailed_signal, deprecation);
  if (name.resolution == nullptr)
    return std::nullopt;
  return ConnectTarget{instance, name.resolution->signal, name.detail, after};
}

bool is_after(GConnectFlags flags) { return (flags & G_CONNECT_AFTER) != 0; }
bool is_swapped(GConnectFlags flags) { return (flags & G_CONNECT_SWAPPED) != 0; }

}  // namespace

gulong g_signal_connect_data(gpointer instance, const gchar* detailed_signal, GCallback c_handler,
                             gpointer data, GClosureNotify destroy_data,
                             GConnectFlags connect_flags) {
  const std::optional<Instance> checked = require_instance(instance, {.name = detailed_signal});
  if (!checked)
    return 0;
  GSIGNAL_REQUIRE(detailed_signal != NULL, 0);
  GSIGNAL_REQUIRE(c_handler != NULL, 0);
  const std::optional<ConnectTarget> target =
      target_named(*checked, detailed_signal, is_after(connect_flags), Deprecation::check);
  if (!target)
    return 0;
  return connect_function(*target, c_handler, data, destroy_data, is_swapped(connect_flags));
}

gulong g_signal_connect_object(gpointer instance, const gchar* detailed_signal, GCallback c_handler,
                               gpointer gobject, GConnectFlags connect_flags) {
  const std::optional<Instance> checked = require_instance(instance, {.name = detailed_signal});
  if (!checked)
    return 0;
  GSIGNAL_REQUIRE(detailed_signal != NULL, 0);
  GSIGNAL_REQUIRE(c_handler != NULL, 0);
  if (gobject == nullptr)
    return facade::g_signal_connect_data(instance, detailed_signal, c_handler, nullptr, nullptr,
                                         connect_flags);
  if (observer != nullptr) [[unlikely]]
    note_instance(gobject, __func__, detailed_signal, 0, 0);
  GSIGNAL_REQUIRE(G_IS_OBJECT (gobject), 0);

  auto* object = static_cast<GObject*>(gobject);
  if (host::is_finalizing(object)) {
    // The host refuses to make this closure, with the criticals that are due.
    const auto make =
        is_swapped(connect_flags) ? g_cclosure_new_object_swap : g_cclosure_new_object;
    return facade::g_signal_connect_closure(instance, detailed_signal, make(c_handler, object),
                                            is_after(connect_flags));
  }
  const std::optional<ConnectTarget> target =
      target_named(*checked, detailed_signal, is_after(connect_flags));
  return target ? connect_object(*target, c_handler, object, is_swapped(connect_flags)) : 0;
}

gulong g_signal_connect_closure(gpointer instance, const gchar* detailed_signal, GClosure* closure,
                                gboolean after) {
  const std::optional<Instance> checked = require_instance(instance, {.name = detailed_signal});
  if (!checked)
    return 0;
  GSIGNAL_REQUIRE(detailed_signal != NULL, 0);
  GSIGNAL_REQUIRE(closure != NULL, 0);
  const std::optional<ConnectTarget> target =
      target_named(*checked, detailed_signal, after != FALSE);
  return target ? connect_closure(*target, closure) : 0;
}

gulong g_signal_connect_closure_by_id(gpointer instance, guint signal_id, GQuark detail,
                                      GClosure* closure, gboolean after) {
  const std::optional<Instance> checked = require_instance(instance, {.id = signal_id});
  if (!checked)
    return 0;
  GSIGNAL_REQUIRE(signal_id > 0, 0);
  GSIGNAL_REQUIRE(closure != NULL, 0);
  const Signal* signal = check_id(*checked, signal_id, detail);
  return signal != nullptr ? connect_closure({*checked, *signal, detail, after != FALSE}, closure)
                           : 0;
}

}  // namespace gsig::facade
