// Makes fork() wait until no thread holds a lock of the engine, and keeps them all out meanwhile,
// so that the child inherits every lock open and every structure whole.
#pragma once

#include <atomic>

#include "base/lock_holder.hpp"

namespace gsig {

// The thread that is forking, if any. It alone may take a first lock.
[[gnu::visibility("hidden")]] inline constinit std::atomic<const LockHolder*> forking_thread{
    nullptr};

void install_fork_gate();

// Returns when the gate is open. After a second it opens the gate itself, since another library's
// fork handler may be waiting for a lock that the caller holds. The child is then no worse off
// than on stock GLib.
void wait_at_fork_gate();

}  // namespace gsig
