// A weak reference to a GObject, shared by all its users in C++.
//
// It is shared because GLib searches an object's weak references one by one, and from 2.80 allows
// only 65535. It is not kept in the object, whose death would then call into a module that may
// have been unloaded.
#pragma once

#include <glib-object.h>

#include <cstdint>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace gsig::inline v1::internal {

class WeakObject {
 public:
  static std::shared_ptr<WeakObject> of(gpointer object) {
    // One that is no longer set was made for an earlier object at the same address.
    if (auto known = find(object); known && known->lock())
      return known;
    auto made = std::make_shared<WeakObject>(object);
    const std::scoped_lock lock(table().mutex);
    table().by_address[hide(object)] = made;
    return made;
  }

  explicit WeakObject(gpointer object) : address_(hide(object)) { g_weak_ref_init(&ref_, object); }
  WeakObject(const WeakObject&) = delete;
  WeakObject& operator=(const WeakObject&) = delete;

  ~WeakObject() {
    g_weak_ref_clear(&ref_);
    const std::scoped_lock lock(table().mutex);
    const auto entry = table().by_address.find(address_);
    if (entry != table().by_address.end() && entry->second.expired())
      table().by_address.erase(entry);
  }

  // Null once the object is dying.
  [[nodiscard]] std::unique_ptr<void, void (*)(gpointer)> lock() {
    return {g_weak_ref_get(&ref_), g_object_unref};
  }

  // For a caller who knows that the object exists, as a handler does.
  [[nodiscard]] gpointer address() const {
    return reinterpret_cast<gpointer>(~address_);  // NOLINT(performance-no-int-to-ptr)
  }

 private:
  struct Table {
    std::mutex mutex;
    std::unordered_map<std::uintptr_t, std::weak_ptr<WeakObject>> by_address;
  };

  // A search for leaks would take a plain pointer in the table for a reference.
  static std::uintptr_t hide(gpointer object) { return ~reinterpret_cast<std::uintptr_t>(object); }

  // Never destroyed, since a connection may be a static itself.
  static Table& table() {
    static auto* const table = new Table;
    return *table;
  }

  static std::shared_ptr<WeakObject> find(gpointer object) {
    const std::scoped_lock lock(table().mutex);
    const auto entry = table().by_address.find(hide(object));
    return entry != table().by_address.end() ? entry->second.lock() : nullptr;
  }

  std::uintptr_t address_;
  GWeakRef ref_{};
};

}  // namespace gsig::inline v1::internal
