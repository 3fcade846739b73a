// Moves the events of a trace from its ring into the recording, and answers which callees it wants.
//
// Invariant: a run has only one, since what it has read is gone from the ring.
#pragma once

#include <functional>

#include "protocol/trace.hpp"
#include "tool/analyses/filter.hpp"
#include "tool/process/reader.hpp"

namespace gsig::tool {

class TraceReader {
 public:
  using Test = std::function<bool(const Call&)>;

  // Makes the ring, so it comes before the program, which starts at `start`. Throws Error.
  TraceReader(const SharedFile& file, Reader& reader, Recording& recording, Nanoseconds start,
              const Filter& filter, bool wants_stacks);

  // Adds a batch of events. Returns when to read again.
  Nanoseconds read(const Test& passes_filter);
  // Adds the rest, and calls `present` after each batch.
  void finish(const Test& passes_filter, const std::function<void()>& present);

 private:
  void answer(const Test& passes_filter);
  // False if it has caught up with `end`, or with a writer.
  bool read_batch(std::uint64_t end, Nanoseconds patience);
  // Returns how many slots the event has.
  std::uint64_t add_event(const record::TraceSlot& slot);
  void add_gap(std::uint64_t dropped);

  const SharedFile& file_;
  Reader& reader_;
  Recording& recording_;
  Nanoseconds start_;
  record::TraceRing* ring_;
  std::span<const record::TraceSlot> slots_;
  bool filters_handlers_;
  bool asks_whose_;
  std::uint64_t next_ = 0;          // The position to read.
  Nanoseconds stuck_since_ = 0;     // At a slot that is reserved and not written.
  std::uint64_t ring_dropped_ = 0;  // As far as gaps have told of it.
  std::size_t answered_ = 0;
};

}  // namespace gsig::tool
