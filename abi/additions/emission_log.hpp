// The emissions that a spy has recorded, and the waiting for more.
//
// Invariants:
//  - No user code runs under the lock: arguments are copied before it and released after it.
//  - An entry's arguments never move, so they can be read without the lock until clear().
#pragma once

#include <glib-object.h>

#include <optional>
#include <span>

#include "abi/additions/monitor.hpp"

namespace gsig {

class EmissionLog {
 public:
  struct Entry {
    GQuark detail;
    std::span<GValue> arguments;
  };

  EmissionLog() = default;
  EmissionLog(const EmissionLog&) = delete;
  EmissionLog& operator=(const EmissionLog&) = delete;
  ~EmissionLog() { g_array_unref(entries_); }

  // Does nothing once the log is closed.
  void append(GQuark detail, std::span<const GValue> arguments);
  // Returns whether it was open.
  bool close();
  void clear();

  [[nodiscard]] guint size();
  [[nodiscard]] std::optional<Entry> at(guint index);

  // Runs `context` until there are `count` entries, the log is closed or `deadline` has passed.
  [[nodiscard]] bool wait(guint count, gint64 deadline, GMainContext* context);

 private:
  static GArray* new_entries();
  void wake_waiters(const Monitor::Guard& locked);
  [[nodiscard]] bool is_settled(const Monitor::Guard& locked, guint count) const;
  void run_or_sleep(guint count, gint64 deadline, GMainContext* context);

  Monitor monitor_;
  GArray* entries_ = new_entries();
  GSList* waiting_contexts_ = nullptr;
  bool closed_ = false;
};

}  // namespace gsig
