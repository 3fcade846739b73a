// All signals by their ids. Only registry.cpp uses it, but a debugger has to find it too.
#pragma once

#include "base/append_only_set.hpp"
#include "registry/signal.hpp"

namespace gsig {

struct SignalById {
  [[nodiscard]] Hash hash() const { return hash_word(signal->id); }
  Signal* signal;
};

[[gnu::visibility("hidden")]] inline constinit AppendOnlySet<SignalById> signals_by_id;

}  // namespace gsig
