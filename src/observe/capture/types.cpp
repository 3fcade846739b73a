#include "observe/capture/types.hpp"

#include <algorithm>
#include <cstring>

#include "observe/capture/peek.hpp"
#include "observe/runtime/key.hpp"
#include "protocol/type_names.hpp"

namespace gsig::observe {
namespace {

GObjectClass* object_class(GType type) {
  return G_TYPE_IS_OBJECT(type) ? static_cast<GObjectClass*>(g_type_class_peek(type)) : nullptr;
}

}  // namespace

std::vector<const char*> signal_names(GType type) {
  std::vector<const char*> names;
  const auto add_signals_of = [&](GType owner) {
    for_each_listed(g_signal_list_ids, owner,
                    [&](guint id) { names.push_back(g_signal_name(id)); });
  };
  for (GType owner = type; G_TYPE_IS_INSTANTIATABLE(owner); owner = g_type_parent(owner)) {
    add_signals_of(owner);
  }
  if (G_TYPE_IS_INTERFACE(type) && type != G_TYPE_INTERFACE)
    add_signals_of(type);
  for_each_listed(g_type_interfaces, type, add_signals_of);
  return names;
}

std::vector<const char*> property_names(GType type) {
  std::vector<const char*> names;
  if (GObjectClass* owner = object_class(type))
    for_each_listed(g_object_class_list_properties, owner,
                    [&](const GParamSpec* property) { names.push_back(property->name); });
  return names;
}

std::vector<const char*> type_names(GType type) {
  std::vector<const char*> names;
  for (GType owner = type; owner != 0; owner = g_type_parent(owner)) {
    names.push_back(g_type_name(owner));
  }
  for_each_listed(g_type_interfaces, type,
                  [&](GType other) { names.push_back(g_type_name(other)); });
  return names;
}

// A class is known by the functions that it has from GObject: hardly any
// overrides all of these.
GType type_of_object(const void* data) {
  const auto* base = static_cast<GObjectClass*>(g_type_class_peek(G_TYPE_OBJECT));
  const auto instance = peek<GTypeInstance>(word(data));
  const auto klass = instance ? peek<GObjectClass>(word(instance->g_class)) : std::nullopt;
  const bool is_object =
      base != nullptr && klass &&
      (klass->constructor == base->constructor || klass->constructed == base->constructed ||
       klass->dispatch_properties_changed == base->dispatch_properties_changed);
  return is_object ? klass->g_type_class.g_type : 0;
}

void read_property(GObject* object, const char* name, GValue& value) {
  GParamSpec* property = g_object_class_find_property(G_OBJECT_GET_CLASS(object), name);
  g_value_init(&value, property->value_type);
  object_class(property->owner_type)->get_property(object, property->param_id, &value, property);
}

bool is_a(GType type, std::string_view name) {
  bool is_named = false;
  const auto try_type = [&](GType other) {
    is_named = is_named || std::ranges::count(type_spellings(g_type_name(other)), name) != 0;
  };
  for (GType owner = type; owner != 0; owner = g_type_parent(owner)) {
    try_type(owner);
  }
  for_each_listed(g_type_interfaces, type, try_type);
  return is_named;
}

bool has_property(GType type, GQuark name) {
  const char* text = g_quark_to_string(name);
  GObjectClass* owner = object_class(type);
  if (text == nullptr || owner == nullptr)
    return false;
  // The lookup forgives `_` for `-`. An emission does not.
  const GParamSpec* property = g_object_class_find_property(owner, text);
  return property != nullptr && std::strcmp(property->name, text) == 0;
}

}  // namespace gsig::observe
