// What every program in this folder needs: fresh types, signals and instances, and sizes.
#pragma once

#include <glib-object.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <memory>
#include <string>

namespace stress {

struct Unref {
  void operator()(GObject* object) const { g_object_unref(object); }
};
using Object = std::unique_ptr<GObject, Unref>;

inline Object new_object(GType type = G_TYPE_OBJECT) {
  return Object{static_cast<GObject*>(g_object_new(type, nullptr))};
}

inline std::string unique_name() {
  static std::atomic<int> count;
  return "Stress" + std::to_string(count.fetch_add(1, std::memory_order_relaxed));
}

// Signals are permanent, so each test registers them on a type of its own.
inline GType new_type(GType parent = G_TYPE_OBJECT, GClassInitFunc class_init = nullptr) {
  GTypeQuery sizes;
  g_type_query(parent, &sizes);
  return g_type_register_static_simple(parent, unique_name().c_str(), sizes.class_size, class_init,
                                       sizes.instance_size, nullptr, GTypeFlags{});
}

// Registers a signal that has no class closure and no result.
template <typename... Types>
guint new_signal(GType owner, const char* name, int flags = G_SIGNAL_RUN_LAST,
                 Types... parameters) {
  return g_signal_new(name, owner, static_cast<GSignalFlags>(flags), 0, nullptr, nullptr, nullptr,
                      G_TYPE_NONE, sizeof...(parameters), parameters...);
}

// G_CALLBACK for a function, or for a lambda without captures.
template <typename Function>
GCallback callback(Function function) {
  return reinterpret_cast<GCallback>(+function);
}

// A handler for signals without parameters.
inline void count_call(gpointer /*instance*/, int* calls) { ++*calls; }

// A GValue that holds an instance or a pointer, as g_signal_emitv() takes them.
inline GValue pointer_value(gpointer pointer) {
  GValue value = G_VALUE_INIT;
  g_value_set_pointer(g_value_init(&value, G_TYPE_POINTER), pointer);
  return value;
}

// Scales a number of rounds: up for a long run, and down for slow tools such as valgrind.
inline int rounds(int usual) {
  if (const char* divisor = std::getenv("GSIGNAL_TEST_DIVISOR"))
    usual = std::max(usual / std::max(std::atoi(divisor), 1), 1);
  return g_strcmp0(std::getenv("GSIGNAL_TEST_LONG"), "1") == 0 ? usual * 20 : usual;
}

}  // namespace stress
