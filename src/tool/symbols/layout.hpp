// Works out where a handler of C++, Rust or Vala keeps what it has captured.
#pragma once

#include "protocol/layouts.hpp"
#include "tool/symbols/thunks.hpp"

namespace gsig::tool {

[[nodiscard]] record::Layout layout_of(const HandlerType& handler);

}  // namespace gsig::tool
