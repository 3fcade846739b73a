// Follows the data of each handler from the connect on: objects through dispose and finalize,
// other memory until it is freed, and local variables until their function returns.
//
// Invariant: LiveHandler::borrowed is complete before the handler's first call is told, and lasts
// until its release. So a call reads it without a lock.
#pragma once

#include "observe/state/borrowed.hpp"
#include "observe/state/data_table.hpp"

namespace gsig::observe {

// From now on LiveHandler::borrowed is filled in. It may be called more than once.
void follow_handler_data(Runtime& runtime);

// Whether a compiled language's handler has a receiver besides its data.
[[nodiscard]] inline bool has_typed_receiver(const Connection& handler) {
  return handler.language == nullptr && handler.receiver != 0 &&
         handler.receiver != word(handler.data);
}

// False if the program has given the handler's closure other data since.
[[nodiscard]] bool still_borrows(const LiveHandler& handler, const Borrowed& borrowed);

// Adds the address, and either `is_receiver` or which parameter and integer register bring it to
// the callback, from 1. So the command can see what the callback does with it.
void describe_data(Evidence& evidence, const LiveHandler& handler, const Borrowed& borrowed);

}  // namespace gsig::observe
