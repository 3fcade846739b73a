// A memory barrier that one thread runs on behalf of all the others, through membarrier(2). It lets
// the frequent side of a handshake do without a fence of its own.
#pragma once

namespace gsig {

// Asks the kernel for the service. It is cheapest while the process has one thread.
void enable_process_barrier();

// False if the kernel or a sandbox refuses it. New handshakes must then not rely on it.
[[nodiscard]] bool has_process_barrier();

// On return, every other thread has passed a full fence since the call began.
void process_barrier();

}  // namespace gsig
