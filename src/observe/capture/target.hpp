// What an emission calls: a C function, or else a closure's marshaller.
#pragma once

#include "observe/runtime/key.hpp"
#include "observe/runtime/neighbours.hpp"

namespace gsig::observe {

struct Target {
  std::uintptr_t code = 0;
  bool is_marshaller = false;

  [[nodiscard]] static Target of(GCallback callback, const GClosure* closure) {
    if (callback != nullptr || closure == nullptr)
      return {word(callback), false};
    const GCallback behind = engine->callback_behind(closure);
    return behind != nullptr ? Target{word(behind), false}
                             : Target{word(engine->closure_marshaller(closure)), true};
  }

  [[nodiscard]] static Target of(const HandlerDescription& handler) {
    return of(handler.callback, handler.closure);
  }
};

}  // namespace gsig::observe
