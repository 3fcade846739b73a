// The clock of every time in the shared file, and waiting by it.
#pragma once

#include <semaphore.h>

#include <ctime>

#include "protocol/records.hpp"

namespace gsig {

inline constexpr record::Nanoseconds kMillisecond = 1'000'000;
inline constexpr record::Nanoseconds kSecond = 1000 * kMillisecond;
inline constexpr record::Nanoseconds kNever = UINT64_MAX;

[[nodiscard]] inline record::Nanoseconds now() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  return static_cast<record::Nanoseconds>(time.tv_sec) * kSecond + time.tv_nsec;
}

// False if `deadline` or a signal came first.
inline bool wait_until(sem_t& semaphore, record::Nanoseconds deadline) {
  const timespec time{static_cast<time_t>(deadline / kSecond),
                      static_cast<long>(deadline % kSecond)};
  return sem_clockwait(&semaphore, CLOCK_MONOTONIC, &time) == 0;
}

}  // namespace gsig
