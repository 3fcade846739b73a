// A short allowance of busy waiting, for a thread that would otherwise go to sleep.
//
// It pays when the awaited thread is running on another core. If that thread was preempted instead,
// spinning only keeps it from running. So the allowance is about what a sleep and a wake-up cost,
// and a thread that last spun in vain gets only enough to notice when spinning pays again.
#pragma once

namespace gsig {

class Spinner {
 public:
  // Each round is twice as long as the last. False, at once, when none is left.
  bool spin() {
    has_spun_in_vain_ = round_ == rounds_;
    if (has_spun_in_vain_)
      return false;
    for (int i = kFirstPauses << round_++; i > 0; --i)
      pause();
    return true;
  }

 private:
  static constexpr int kFirstPauses = 16;
  static constexpr int kRounds = 4;  // Some microseconds in all.

  static void pause() {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
  }

  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local bool has_spun_in_vain_ =
      false;

  int rounds_ = has_spun_in_vain_ ? 1 : kRounds;
  int round_ = 0;
};

}  // namespace gsig
