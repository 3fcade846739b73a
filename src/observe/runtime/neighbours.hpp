// The two libraries beside the module. Each pointer is set once, before the first event.
#pragma once

#include "abi/observer_module.hpp"
#include "observe/interpose/hooks.hpp"

namespace gsig::observe {

inline constinit const EngineQueries* engine = nullptr;
inline constinit Hooks* hooks = nullptr;  // Null if the process has not preloaded that library.

}  // namespace gsig::observe
