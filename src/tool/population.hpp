// One line of a census: the live handlers that share a signal, a callback and a connect site.
#pragma once

#include <cstdint>

#include "tool/names.hpp"

namespace gsig::tool {

struct Population {
  SignalName signal;
  Callback callback;
  Stack connected;  // One of the stacks that end at the site.
  std::int64_t live = 0;
  std::int64_t growth = 0;  // Since the census before.
  unsigned streak = 0;      // How many censuses have seen it grow since it last shrank.
};

}  // namespace gsig::tool
