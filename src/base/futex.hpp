// Sleeping in the kernel until a word changes. Every wait of the engine ends up here.
//
// Nothing here is a cancellation point, which matters because a lock may be held, and nothing
// changes errno.
#pragma once

#include <glib.h>

#include <atomic>
#include <cstdint>
#include <limits>

namespace gsig {

using Deadline = gint64;  // As g_get_monotonic_time() counts.
inline constexpr Deadline kNever = std::numeric_limits<Deadline>::max();

// Sleeps while the word holds `expected`. It may return early, so the caller checks and tries
// again. False, without sleeping, once the deadline has passed.
bool futex_wait(const std::atomic<std::uint32_t>& word, std::uint32_t expected,
                Deadline deadline = kNever);
void futex_wake_all(const std::atomic<std::uint32_t>& word);

// The kernel compares only the low half of these words.
void futex_wait(const std::atomic<std::uint64_t>& word, std::uint64_t expected);
// The sleeper of the highest real-time priority, and among equals the first.
void futex_wake_one(const std::atomic<std::uint64_t>& word);

// Signals do not cut it short.
void sleep_for(gint64 microseconds);

}  // namespace gsig
