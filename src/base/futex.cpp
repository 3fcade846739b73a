#include "base/futex.hpp"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <climits>

namespace gsig {
namespace {

// What SYS_futex takes, whatever the size of the C library's time_t.
struct KernelTimeout {
  long seconds;
  long nanoseconds;
};

void futex(const void* word, int operation, std::uint32_t value,
           const KernelTimeout* timeout = nullptr) {
  // A handler may read the errno that its emitter set.
  const int saved_errno = errno;
  syscall(SYS_futex, word, operation, value, timeout, nullptr, 0);
  errno = saved_errno;
}

const void* low_half_of(const std::atomic<std::uint64_t>& word) {
  return reinterpret_cast<const std::uint32_t*>(&word) +
         (std::endian::native == std::endian::little ? 0 : 1);
}

}  // namespace

bool futex_wait(const std::atomic<std::uint32_t>& word, std::uint32_t expected, Deadline deadline) {
  if (deadline == kNever) {
    futex(&word, FUTEX_WAIT_PRIVATE, expected);
    return true;
  }
  const gint64 now = g_get_monotonic_time();
  if (now >= deadline)
    return false;
  // A day fits a `long` of any size, and the caller waits again.
  const gint64 left = MIN(deadline - now, G_TIME_SPAN_DAY);
  const KernelTimeout timeout{static_cast<long>(left / G_USEC_PER_SEC),
                              static_cast<long>(left % G_USEC_PER_SEC * 1000)};
  futex(&word, FUTEX_WAIT_PRIVATE, expected, &timeout);
  return true;
}

void futex_wake_all(const std::atomic<std::uint32_t>& word) {
  futex(&word, FUTEX_WAKE_PRIVATE, INT_MAX);
}

void futex_wait(const std::atomic<std::uint64_t>& word, std::uint64_t expected) {
  futex(low_half_of(word), FUTEX_WAIT_PRIVATE, static_cast<std::uint32_t>(expected));
}

void futex_wake_one(const std::atomic<std::uint64_t>& word) {
  futex(low_half_of(word), FUTEX_WAKE_PRIVATE, 1);
}

void sleep_for(gint64 microseconds) {
  const std::atomic<std::uint32_t> never_changed{0};
  const Deadline deadline = g_get_monotonic_time() + microseconds;
  while (futex_wait(never_changed, 0, deadline)) {
  }
}

}  // namespace gsig
