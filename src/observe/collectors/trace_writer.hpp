// Puts events into the ring of the trace. It takes no lock, and never waits.
#pragma once

#include <span>

#include "protocol/shared_file.hpp"
#include "protocol/trace.hpp"

namespace gsig::observe::collectors {

class TraceWriter {
 public:
  TraceWriter(const SharedFile& file, record::TraceRing& ring)
      : ring_{ring}, slots_{file.at(ring.slots)} {}

  [[nodiscard]] bool is_half_full() const { return !has_room(slots_.size() / 2); }
  // Saves preparing an event that write() would drop.
  [[nodiscard]] bool has_room(std::size_t slots = 1) const;
  void drop() const;
  // Returns a number that no other event has, or 0 if it has dropped the event. An event of no
  // emission gets that number as its emission's.
  std::uint64_t write(record::TraceEvent event,
                      std::span<const record::ValueText> values = {}) const;

 private:
  record::TraceRing& ring_;
  std::span<record::TraceSlot> slots_;
};

}  // namespace gsig::observe::collectors
