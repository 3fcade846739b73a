#include "observe/checks/known_details.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "observe/capture/types.hpp"
#include "observe/runtime/errno_guard.hpp"

namespace gsig::observe {
namespace known_details {
namespace {

// What gst_message_type_get_name() gives. If a later GStreamer posts another, the call of its
// handler withdraws the finding.
constexpr std::array kMessageTypes{"application",
                                   "async-done",
                                   "async-start",
                                   "buffering",
                                   "clock-lost",
                                   "clock-provide",
                                   "device-added",
                                   "device-changed",
                                   "device-monitor-started",
                                   "device-removed",
                                   "duration-changed",
                                   "element",
                                   "eos",
                                   "error",
                                   "have-context",
                                   "info",
                                   "instant-rate-request",
                                   "latency",
                                   "need-context",
                                   "new-clock",
                                   "progress",
                                   "property-notify",
                                   "qos",
                                   "redirect",
                                   "request-state",
                                   "reset-time",
                                   "segment-done",
                                   "segment-start",
                                   "state-changed",
                                   "state-dirty",
                                   "step-done",
                                   "step-start",
                                   "stream-collection",
                                   "stream-start",
                                   "stream-status",
                                   "streams-selected",
                                   "structure-change",
                                   "tag",
                                   "toc",
                                   "unknown",
                                   "warning"};

enum class Detail { unknown, key, message_type, property_of_another };

Detail detail_of(guint signal_id) {
  const GSignalQuery signal = query_signal(signal_id);
  const std::string_view owner = g_type_name(signal.itype);
  const std::string_view name = signal.signal_name;
  if (owner == "GSettings" && (name == "changed" || name == "writable-changed"))
    return Detail::key;
  if (owner == "GstBus" && (name == "message" || name == "sync-message"))
    return Detail::message_type;
  if ((owner == "GstObject" && name == "deep-notify") ||
      (owner == "GtkWidget" && name == "child-notify"))
    return Detail::property_of_another;
  return Detail::unknown;
}

std::optional<KnownDetails::Choice> unless_among(std::string_view name,
                                                 KnownDetails::Choice choice) {
  if (std::find(choice.names.begin(), choice.names.end(), name) != choice.names.end())
    return std::nullopt;
  return choice;
}

}  // namespace
}  // namespace known_details

struct KnownDetails::SchemaFunctions {
  gboolean (*has_key)(gpointer schema, const char* name);
  char** (*list_keys)(gpointer schema);
};

void KnownDetails::prepare(const HandlerDescription& handler) {
  if (schemas_ != nullptr ||
      known_details::detail_of(handler.signal_id) != known_details::Detail::key)
    return;
  const ErrnoGuard errno_guard;
  // A binding loads GIO out of the reach of RTLD_DEFAULT. It is never unloaded.
  void* gio = dlopen("libgio-2.0.so.0", RTLD_LAZY | RTLD_NOLOAD);
  void* has_key = gio != nullptr ? dlsym(gio, "g_settings_schema_has_key") : nullptr;
  void* list_keys = gio != nullptr ? dlsym(gio, "g_settings_schema_list_keys") : nullptr;
  if (has_key != nullptr && list_keys != nullptr)
    schemas_ =
        new SchemaFunctions{reinterpret_cast<decltype(SchemaFunctions::has_key)>(has_key),
                            reinterpret_cast<decltype(SchemaFunctions::list_keys)>(list_keys)};
}

std::optional<KnownDetails::Choice> KnownDetails::keys_unless_one_is(GObject* settings,
                                                                     const char* name) const {
  const SchemaFunctions* schemas = schemas_;
  if (schemas == nullptr)
    return std::nullopt;
  GValue value = G_VALUE_INIT;
  read_property(settings, "settings-schema", value);
  gpointer schema = g_value_get_boxed(&value);  // Null while the object is being constructed.
  std::optional<Choice> choice;
  // Only the list is sure to have the keys of a schema that this one extends.
  if (schema != nullptr && schemas->has_key(schema, name) == FALSE) {
    char** keys = schemas->list_keys(schema);
    Choice all{"key", {}};
    for (char** key = keys; *key != nullptr; ++key) {
      all.names.push_back(g_intern_string(*key));
    }
    g_strfreev(keys);
    choice = known_details::unless_among(name, all);
  }
  g_value_unset(&value);
  return choice;
}

std::optional<KnownDetails::Choice> KnownDetails::choice_if_dead(
    const HandlerDescription& handler) const {
  using known_details::Detail;
  using known_details::kMessageTypes;
  const char* name = g_quark_to_string(handler.detail);
  switch (name != nullptr ? known_details::detail_of(handler.signal_id) : Detail::unknown) {
    case Detail::key:
      return keys_unless_one_is(reinterpret_cast<GObject*>(handler.instance), name);
    case Detail::message_type:
      return known_details::unless_among(
          name, {"message type", {kMessageTypes.begin(), kMessageTypes.end()}});
    case Detail::property_of_another: {
      // Whichever object has it, a property's name is written with hyphens.
      std::string canonical = name;
      std::replace(canonical.begin(), canonical.end(), '_', '-');
      return known_details::unless_among(name, {"property", {g_intern_string(canonical.c_str())}});
    }
    default:
      return std::nullopt;
  }
}

}  // namespace gsig::observe
