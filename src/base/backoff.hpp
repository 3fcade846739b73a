// Waiting for another thread to leave a short critical section.
#pragma once

#include <glib.h>
#include <sched.h>

namespace gsig {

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
      g_usleep(kSleepMicroseconds);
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
