// Where each exported signal function leads. stubs.S holds the table and jumps through it.
//
// Invariant: a route is set once, after everything that its destination needs.
#pragma once

#include <cstddef>

#include "host/function_table.hpp"

namespace gsig {

using Route = void*;

[[nodiscard]] std::size_t function_of(const Route* route);

// The definitions that the program would have called without libgsignal. They are the host's,
// except where a library loaded after ours wraps a function. Takes the loader's lock.
[[nodiscard]] host::FunctionTable next_definitions(const host::FunctionTable& host);

void set_routes(const host::FunctionTable& destinations);

}  // namespace gsig
