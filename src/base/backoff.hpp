// Polling for something that nobody announces.
#pragma once

#include "base/futex.hpp"
#include "base/spinner.hpp"

namespace gsig {

class Backoff {
 public:
  void wait() {
    if (!spinner_.spin())
      sleep_for(kSleepMicroseconds);
  }

 private:
  static constexpr int kSleepMicroseconds = 50;

  Spinner spinner_{Spinner::kFull};
};

}  // namespace gsig
