// A stack that is taken where the module's lock may not be, and is seldom wanted afterwards. It has
// no lines of scripts.
#pragma once

#include "observe/runtime/runtime.hpp"

namespace gsig::observe {

struct RawStack {
  // The calling thread's. It takes the leaf lock.
  [[nodiscard]] static RawStack here(Runtime& runtime);

  // It needs the module's lock. A library that was unloaded meanwhile has lost its name.
  [[nodiscard]] record::Ref<record::Stack> record(Recorder& recorder) const;

  std::array<std::uintptr_t, 28> return_addresses{};  // Innermost first, and then zeros.
};

}  // namespace gsig::observe
