// Puts an engine in the place of the host's signal system, entirely or not at all.
//
// Invariants:
//  - After a refusal the host's code is as it was, and every signal and handler in it still works.
//  - Whatever can refuse without using the host's signals does so first, so that in those cases
//    even the handler ids are the ones that the program would have got without libgsignal.
#pragma once

#include "host/function_table.hpp"
#include "host/library.hpp"
#include "host/outcome.hpp"

namespace gsig::host {

struct Engine {
  FunctionTable functions;
  // Called once `facts` is filled, before any of `functions`. Until the engine has passed, the
  // signals that it registers must get ids that no other number in the host is likely to equal.
  void (*start)();
  void (*forget_self_test)();  // Called when the engine has passed.
};

// The caller keeps other threads out of the host's signal functions meanwhile. If there are
// any, it holds the class lock.
Outcome attach(const Library& host, const Engine& engine);

}  // namespace gsig::host
