// Waiting for another thread to leave a short critical section.
#pragma once

#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <ctime>

namespace gsig {

// Less than a second. Unlike the C library's sleeps this is no cancellation point, which matters
// because a lock may be held, and it leaves errno alone.
inline void sleep_for(long microseconds) {
  const int saved_errno = errno;
  const timespec duration{0, microseconds * 1000};
  syscall(SYS_clock_nanosleep, CLOCK_MONOTONIC, 0, &duration, nullptr);
  errno = saved_errno;
}

// Spins for longer and longer, then yields, then sleeps. Sleeping lets a holder of lower priority
// run, which yielding does not.
class Backoff {
 public:
  void wait() {
    if (round_ < kSpinRounds) {
      for (int i = kFirstSpins << round_; i > 0; --i)
        relax();
    } else if (round_ < kSpinRounds + kYieldRounds) {
      sched_yield();
    } else {
      sleep_for(kSleepMicroseconds);
      return;
    }
    ++round_;
  }

 private:
  static constexpr int kFirstSpins = 16;
  static constexpr int kSpinRounds = 6;
  static constexpr int kYieldRounds = 4;
  static constexpr int kSleepMicroseconds = 50;

  static void relax() {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
  }

  int round_ = 0;
};

template <typename Condition>
void wait_until(Condition holds) {
  for (Backoff backoff; !holds();)
    backoff.wait();
}

}  // namespace gsig
