// Finds the user's code and data behind a function that a binding or a compiler has made for one
// type of handler: libsigc++'s call_it, our own header's, gtk-rs's trampolines and Vala's wrappers.
#pragma once

#include <optional>

#include "tool/symbols/debug_info.hpp"

namespace gsig::tool {

// What a handler's data is.
struct HandlerType {
  enum class Binding { sigc, gsignal_hpp, rust, vala };

  Binding binding;
  Dwarf_Die type;
};

// `notifier` frees the data, and may be 0. Nothing unless `thunk` is of one of those bindings.
[[nodiscard]] std::optional<HandlerType> handler_type(DebugInfo& debug_info, std::uint64_t thunk,
                                                      std::uint64_t notifier);

// The lambda, closure or method that the thunk calls, with a readable name. Nothing if it is no
// thunk, or calls through a pointer.
[[nodiscard]] std::optional<SourcePlace> callee_of_thunk(DebugInfo& debug_info,
                                                         std::uint64_t thunk);

// Whether a C++ class was written by the user, and not by a binding or the standard library.
[[nodiscard]] bool is_users_class(Dwarf_Die type);

}  // namespace gsig::tool
