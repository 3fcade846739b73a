// Keeps what an experiment makes the host or the engine log from the program, and counts it.
//
// Invariants:
//  - There is one at a time.
//  - While it lives no such message is fatal, whatever G_DEBUG says. Afterwards GLib's log is set
//    up as it was.
#pragma once

#include <glib.h>
#include <pthread.h>

#include <atomic>

#include "host/log.hpp"

namespace gsig::host {

class Silence {
 public:
  Silence() {
    thread_ = pthread_self();
    messages_ = 0;
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() {
    g_log_remove_handler(kLogDomain, handler_);
    g_log_set_fatal_mask(kLogDomain, fatal_in_domain_);
    g_log_set_always_fatal(always_fatal_);
  }

  [[nodiscard]] static bool is_broken() { return messages_ != 0; }

 private:
  static constexpr auto kLevels =
      static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);

  // It has no data, since another thread may still be in it when the Silence has gone.
  static void hear(const char* domain, GLogLevelFlags level, const char* message,
                   gpointer /*data*/) {
    if (pthread_equal(pthread_self(), thread_.load()) != 0)
      ++messages_;
    else
      g_log_default_handler(domain, level, message, nullptr);
  }

  static inline constinit std::atomic<pthread_t> thread_{};
  static inline constinit int messages_ = 0;

  GLogLevelFlags always_fatal_ = g_log_set_always_fatal(G_LOG_LEVEL_ERROR);
  GLogLevelFlags fatal_in_domain_ = g_log_set_fatal_mask(kLogDomain, G_LOG_LEVEL_ERROR);
  guint handler_ = g_log_set_handler(kLogDomain, kLevels, hear, nullptr);
};

}  // namespace gsig::host
