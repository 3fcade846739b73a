#include "base/process_barrier.hpp"

#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>

#include "base/futex.hpp"

namespace gsig {
namespace {

constinit std::atomic<bool> available{false};

bool membarrier(int command) {
  const int saved_errno = errno;
  const bool done = syscall(SYS_membarrier, command, 0, 0) == 0;
  errno = saved_errno;
  return done;
}

}  // namespace

void enable_process_barrier() { available = membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED); }

bool has_process_barrier() { return available.load(std::memory_order_relaxed); }

void process_barrier() {
  if (has_process_barrier() && membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED))
    return;
  // Without the kernel's help, handshakes can only be waited out: a store leaves its core in well
  // under a microsecond, or when its thread is preempted. No lock is biased from here on, so this
  // is left to fork() and to the biases that were granted before a sandbox closed.
  constexpr long kDrainMicroseconds = 500;
  available = false;
  sleep_for(kDrainMicroseconds);
}

}  // namespace gsig
