// Looks behind a function that libffi has generated. That is how a binding hands a script's
// function to C where no GClosure is taken: as a virtual function, or to g_cancellable_connect().
#pragma once

#include <cstdint>

namespace gsig::observe {

struct FfiClosure {
  // `code` may be any address. The result is empty, or garbage that was safe to read, unless it is
  // a closure's. So trust `data` only if `function` is in the binding.
  [[nodiscard]] static FfiClosure at(std::uintptr_t code);

  std::uintptr_t function = 0;
  std::uintptr_t data = 0;
};

}  // namespace gsig::observe
