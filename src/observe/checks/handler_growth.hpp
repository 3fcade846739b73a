// When counting alone makes a pile of handlers with the same function and data.
#pragma once

#include "observe/state/live_handlers.hpp"

namespace gsig::observe::checks::handler_growth {

inline constexpr std::size_t kLimit = 32;
// For a script's lambdas that are bound to nothing. A loop may make a batch of those on purpose,
// and a search of the heap reports fewer if they came in rounds.
inline constexpr std::size_t kLimitOfLambdas = 100;

[[nodiscard]] inline bool may_be_a_lambda(const Connection& handler) {
  return handler.target.is_marshaller && handler.function != 0 && handler.receiver == 0;
}

}  // namespace gsig::observe::checks::handler_growth
