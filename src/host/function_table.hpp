// One implementation of the signal functions, the host's or the engine's, as a table of addresses.
//
// Code in src/host calls signal functions only through such a table: a call by name would bind to
// libgsignal's own exports.
#pragma once

#include <glib-object.h>

#include <array>
#include <cstddef>

#include "host/function_list.h"

namespace gsig::host {

#define GSIGNAL_NAME(name) #name,
inline constexpr std::array kFunctionNames{GSIGNAL_FOR_EACH_FUNCTION(GSIGNAL_NAME)};
#undef GSIGNAL_NAME

inline constexpr std::size_t kFunctionCount = kFunctionNames.size();

enum class Function : std::size_t {
#define GSIGNAL_ENUMERATOR(name) name,
  GSIGNAL_FOR_EACH_FUNCTION(GSIGNAL_ENUMERATOR)
#undef GSIGNAL_ENUMERATOR
};

struct FunctionTable {
  std::array<void*, kFunctionCount> addresses{};

  // table.g_signal_name(1) calls the table's g_signal_name(), with GLib's signature.
#define GSIGNAL_CALLER(name)                                             \
  template <typename... Arguments>                                       \
  auto(name)(Arguments... arguments) const {                             \
    void* address = addresses[static_cast<std::size_t>(Function::name)]; \
    return reinterpret_cast<decltype(&::name)>(address)(arguments...);   \
  }
  GSIGNAL_FOR_EACH_FUNCTION(GSIGNAL_CALLER)
#undef GSIGNAL_CALLER
};

}  // namespace gsig::host
