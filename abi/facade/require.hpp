// Preconditions of the C API, which fail in GLib's words.
//
// g_return_if_fail() will not do: compiled as C++ it prints a function's whole signature, where
// GLib prints its name. A failed check prints its condition, so spell it as GLib does, spaces
// included.
#pragma once

#include <glib-object.h>

#include "handlers/observer.hpp"
#include "host/log.hpp"
#include "host/object.hpp"

namespace gsig::facade {

[[gnu::cold]] inline void precondition_failed(const char* function, const char* condition) {
  g_return_if_fail_warning(host::kLogDomain, function, condition);
}

// Out of line, so that an unobserved call does not build the description.
[[gnu::cold, gnu::noinline]] inline void note_instance(gpointer instance, const char* function,
                                                       const char* name, guint id,
                                                       gulong handler_id) {
  observer->instance_given(instance, function, {name, id, handler_id});
}

// The last argument is the name of the calling function.
[[gnu::always_inline]] inline std::optional<Instance> require_instance(
    gpointer instance, SignalGiven signal = {}, const char* function = __builtin_FUNCTION()) {
  if (observer != nullptr) [[unlikely]]
    note_instance(instance, function, signal.name, signal.id, signal.handler_id);
  const std::optional<Instance> checked = Instance::check(instance);
  if (!checked) [[unlikely]]
    precondition_failed(function, "G_TYPE_CHECK_INSTANCE (instance)");
  return checked;
}

}  // namespace gsig::facade

// GSIGNAL_REQUIRE(condition) in a void function, GSIGNAL_REQUIRE(condition, result) in any other.
#define GSIGNAL_REQUIRE(condition, ...)                        \
  do {                                                         \
    if (!(condition)) [[unlikely]] {                           \
      gsig::facade::precondition_failed(__func__, #condition); \
      return __VA_ARGS__;                                      \
    }                                                          \
  } while (false)
