// A mutex with one condition. GMutex would do, but ThreadSanitizer cannot see it, and
// std::condition_variable needs the C++ runtime.
#pragma once

#include <glib.h>
#include <pthread.h>

#include <ctime>

namespace gsig {

inline constexpr gint64 kNoDeadline = G_MAXINT64;

inline gint64 deadline_after(guint64 microseconds) {
  const gint64 now = g_get_monotonic_time();
  return microseconds < static_cast<guint64>(kNoDeadline - now)
             ? now + static_cast<gint64>(microseconds)
             : kNoDeadline;
}

class Monitor {
 public:
  class [[nodiscard]] Guard {
   public:
    explicit Guard(Monitor& monitor) : monitor_(monitor) { pthread_mutex_lock(&monitor_.mutex_); }
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;
    ~Guard() { pthread_mutex_unlock(&monitor_.mutex_); }

    void notify_all() const { pthread_cond_broadcast(&monitor_.changed_); }

    // False once `deadline`, in the microseconds of g_get_monotonic_time(), has passed.
    [[nodiscard]] bool wait_until(gint64 deadline) const {
      constexpr gint64 kLatestSecond = G_MAXINT32;  // Fits any time_t.
      const timespec time{static_cast<time_t>(MIN(deadline / G_USEC_PER_SEC, kLatestSecond)),
                          static_cast<long>(deadline % G_USEC_PER_SEC * 1000)};
      return pthread_cond_clockwait(&monitor_.changed_, &monitor_.mutex_, CLOCK_MONOTONIC, &time) ==
             0;
    }

   private:
    Monitor& monitor_;
  };

 private:
  pthread_mutex_t mutex_ = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed_ = PTHREAD_COND_INITIALIZER;
};

}  // namespace gsig
