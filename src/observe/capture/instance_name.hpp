// The name that a program has given an action, a widget, a GStreamer object or its settings.
//
// Invariant: it runs none of the program's code, not even a subclass's getter, and takes no
// reference.
#pragma once

#include <cstdint>
#include <string>

namespace gsig::observe {

// `instance` may have died. Empty unless it is a live object of just that type, and has a name.
[[nodiscard]] std::string instance_name(std::uintptr_t instance, const std::string& type_name);

}  // namespace gsig::observe
