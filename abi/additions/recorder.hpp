// What a spy shares with its handler and with the emissions that are being recorded.
#pragma once

#include <glib-object.h>

#include <atomic>
#include <span>

#include "abi/additions/emission_log.hpp"
#include "base/memory.hpp"

namespace gsig {

struct Recorder {
  // `values` begin with the instance.
  void record(const GSignalInvocationHint& hint, std::span<const GValue> values) {
    log.append(hint.detail, values.subspan(1));
  }

  Recorder* share() {
    ++shares;
    return this;
  }

  void drop_share() {
    if (--shares == 0)
      destroy(this);
  }

  gpointer instance;  // Only an address, which means nothing once the log is closed.
  guint signal_id;
  GQuark detail;
  bool uses_hook;
  EmissionLog log{};
  std::atomic<guint> shares{1};
};

}  // namespace gsig
