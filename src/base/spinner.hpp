// A short allowance of busy waiting, for a thread that would otherwise go to sleep.
//
// It pays when the awaited thread is running on another core. If that thread was preempted instead,
// spinning only keeps it from running, so the allowance is about what a sleep and a wake-up cost.
#pragma once

namespace gsig {

class Spinner {
 public:
  static constexpr int kFull = 4;   // Some microseconds.
  static constexpr int kBrief = 1;  // Long enough for one critical section.

  explicit Spinner(int rounds) : rounds_(rounds) {}

  // Each round is twice as long as the last. False, at once, when none is left.
  bool spin() {
    if (round_ == rounds_)
      return false;
    for (int i = kFirstPauses << round_++; i > 0; --i)
      pause();
    return true;
  }

 private:
  static constexpr int kFirstPauses = 16;

  static void pause() {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
  }

  int rounds_;
  int round_ = 0;
};

}  // namespace gsig
