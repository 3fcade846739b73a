// Records of why handlers were not called.
#pragma once

#include "protocol/places.hpp"

namespace gsig::record {

// Why a handler was not called. Recordings hold these numbers.
enum class Miss : std::uint32_t {
  none,
  // An emission passed it over.
  blocked,
  stopped,      // By g_signal_stop_emission().
  accumulated,  // By the signal's accumulator, for what an earlier callee returned.
  other_detail,
  restarted,  // The emission only made a running one of a G_SIGNAL_NO_RECURSE signal start over.
  disconnected,
  // No emission came to it.
  never_emitted,
  connected_late,
  instance_died,
};

// The handlers of one group that have not been called, for one cause. With Miss::none, those that
// have. Each handler counts in one row at a time.
struct MissRow : Entry {
  static constexpr Tag kTag = Tag::miss_row;
  Ref<Signal> signal;
  Ref<Callee> callee;
  Ref<Stack> connected;
  Miss miss = Miss::none;
  Ref<Callee> stopper;
  Ref<Stack> cause;
  Ref<Signal> emitted;  // For another detail.
  // A handler that both sides of a fork take out of a row leaves it negative.
  std::atomic<std::int64_t> handlers = 0;
  // For an instance that died: another has emitted the signal since.
  std::atomic<bool> was_emitted_later = false;
};

}  // namespace gsig::record
