// What the checks ask GObject about types. None of it runs the program's code.
#pragma once

#include <glib-object.h>

#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace gsig::observe {

// Calls GLib for an array and its length, and `visit` for each item.
template <typename Item, typename Owner, typename Visit>
void for_each_listed(Item* (*list)(Owner, guint*), std::type_identity_t<Owner> owner, Visit visit) {
  guint size = 0;
  const std::unique_ptr<Item, decltype(&g_free)> items{list(owner, &size), g_free};
  for (const Item& item : std::span{items.get(), size}) {
    visit(item);
  }
}

[[nodiscard]] inline GSignalQuery query_signal(guint signal_id) {
  GSignalQuery signal{};
  g_signal_query(signal_id, &signal);
  return signal;
}

// With those that the type inherits. The names are interned.
[[nodiscard]] std::vector<const char*> signal_names(GType type);
[[nodiscard]] std::vector<const char*> property_names(GType type);

// The type's own, its ancestors' and its interfaces'. None for 0.
[[nodiscard]] std::vector<const char*> type_names(GType type);

// 0 for what is no object. The data may be any address.
[[nodiscard]] GType type_of_object(const void* data);

// Sets up the unset `value`. Unlike g_object_get(), it takes no reference that a binding would see.
// The property must be one of GIO's own, whose getter is known to be harmless.
void read_property(GObject* object, const char* name, GValue& value);

// Whether the type, an ancestor or an interface has this name, which may be that of a script's
// class.
[[nodiscard]] bool is_a(GType type, std::string_view name);

// Whether a property has exactly this name.
[[nodiscard]] bool has_property(GType type, GQuark name);

}  // namespace gsig::observe
