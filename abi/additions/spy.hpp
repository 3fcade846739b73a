// What the other additions need to know of spies.
#pragma once

#include <glib-object.h>

namespace gsig {

// Whether a closure with this marshaller is a spy's.
[[nodiscard]] bool is_spy_marshaller(GClosureMarshal marshaller);

}  // namespace gsig
