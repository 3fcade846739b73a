#include "observe/capture/instance_name.hpp"

#include <glib-object.h>

#include <array>

#include "observe/capture/peek.hpp"

namespace gsig::observe {
namespace naming {
namespace {

constexpr std::size_t kLongestName = 128;

// The public start of a GstObject. Its getter takes the lock, which the caller may be holding.
struct GstObjectStart {
  GObject object;
  GMutex lock;
  std::uintptr_t name;
};

// In words, since the allocator aligns a string, and the page may end after its last one.
std::string text_at(std::uintptr_t address) {
  std::string text;
  while (text.size() < kLongestName && text.find('\0') == std::string::npos) {
    const auto part = peek<std::array<char, sizeof address>>(address + text.size());
    if (!part)
      return {};
    text.append(part->data(), part->size());
  }
  return text.substr(0, text.find('\0'));
}

// Empty unless the object is an `owner`, whose own getter it calls.
std::string property_of(GObject* object, const char* owner, const char* name) {
  const GType type = g_type_from_name(owner);
  if (type == 0 || g_type_is_a(G_OBJECT_TYPE(object), type) == FALSE)
    return {};
  auto* owners_class = static_cast<GObjectClass*>(g_type_class_peek(type));
  GParamSpec* property = g_object_class_find_property(owners_class, name);
  if (property == nullptr || property->owner_type != type || property->value_type != G_TYPE_STRING)
    return {};
  GValue value{};
  g_value_init(&value, G_TYPE_STRING);
  owners_class->get_property(object, property->param_id, &value, property);
  const char* text = g_value_get_string(&value);
  const std::string copy = text != nullptr ? text : "";
  g_value_unset(&value);
  return copy.substr(0, kLongestName);
}

// Where GTK 4 and GTK 3 keep the id from a .ui file, for a widget and for other objects. They make
// one up for an object that has none.
std::string builder_id(GObject* object) {
  for (const char* key :
       {"gtk-builder-set-id", "gtk-builder-id", "gtk-builder-set-name", "gtk-builder-name"}) {
    const auto* id = static_cast<const char*>(g_object_get_qdata(object, g_quark_try_string(key)));
    if (id != nullptr && !std::string_view{id}.starts_with("___object_"))
      return std::string{id}.substr(0, kLongestName);
  }
  return {};
}

}  // namespace
}  // namespace naming

std::string instance_name(std::uintptr_t instance, const std::string& type_name) {
  const GType type = g_type_from_name(type_name.c_str());
  const std::optional<GObject> copy = peek<GObject>(instance);
  if (!G_TYPE_IS_OBJECT(type) || !copy || copy->ref_count == 0 ||
      copy->g_type_instance.g_class == nullptr ||
      copy->g_type_instance.g_class != g_type_class_peek(type))
    return {};
  if (const GType base = g_type_from_name("GstObject"); base != 0 && g_type_is_a(type, base)) {
    const auto start = peek<naming::GstObjectStart>(instance);
    return start ? naming::text_at(start->name) : "";
  }
  auto* object = reinterpret_cast<GObject*>(instance);
  for (const auto& [owner, property] : {std::pair{"GtkWidget", "name"},
                                        {"GSimpleAction", "name"},
                                        {"GPropertyAction", "name"},
                                        {"GSettings", "schema-id"}}) {
    if (std::string name = naming::property_of(object, owner, property); !name.empty())
      return name;
  }
  return naming::builder_id(object);
}

}  // namespace gsig::observe
