// Finds *twins*: live handlers that call the same function with the same data, for one signal and
// detail of one instance. Few handlers ever have one, so checks that compare them listen to the
// events of twins, and keep nothing for the rest.
#pragma once

#include "observe/runtime/runtime.hpp"

namespace gsig::observe {

// Equal for twins.
[[nodiscard]] inline Key<4> twin_key_of(const Connection& handler) {
  return key(handler.instance, handler.signal_id, handler.detail, handler.identity);
}

// Feeds `twin_connected` and `twin_disconnected` from now on. It may be called more than once.
void follow_twins(Runtime& runtime);

}  // namespace gsig::observe
