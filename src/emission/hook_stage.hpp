// The stage of a full emission that runs the signal's hooks.
#pragma once

#include "handlers/record.hpp"
#include "marshal/arguments.hpp"
#include "registry/hooks.hpp"

namespace gsig {

// Needs the lock of the emission's record, and opens it meanwhile.
void run_hook_stage(HookList& hooks, Emission& emission, const Arguments& arguments);

}  // namespace gsig
