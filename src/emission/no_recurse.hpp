// G_SIGNAL_NO_RECURSE: an emission that would overlap another restarts that one instead.
#pragma once

#include "handlers/record.hpp"

namespace gsig {

// Asks a running emission of the topic, on any thread, to restart. False if there is none, and the
// caller, which stands at `stack_position`, has to emit. The record is locked.
[[nodiscard]] bool restart_running_emission(const Record& record, Topic topic,
                                            const void* stack_position);

}  // namespace gsig
