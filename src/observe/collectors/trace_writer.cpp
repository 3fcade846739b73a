#include "observe/collectors/trace_writer.hpp"

#include <algorithm>

namespace gsig::observe::collectors {

bool TraceWriter::has_room(std::size_t slots) const {
  // Relaxed: it is only a forecast.
  return ring_.reserved.load(std::memory_order_relaxed) + slots <=
         ring_.consumed.load(std::memory_order_relaxed) + slots_.size();
}

// Relaxed: a count publishes nothing else.
void TraceWriter::drop() const { ring_.dropped.fetch_add(1, std::memory_order_relaxed); }

std::uint64_t TraceWriter::write(record::TraceEvent event,
                                 std::span<const record::ValueText> values) const {
  const std::size_t size = std::max<std::size_t>(values.size(), 1);
  std::uint64_t first = ring_.reserved.load(std::memory_order_relaxed);
  do {
    // Acquire: the command has finished reading the slots that it gives back.
    if (first + size > ring_.consumed.load(std::memory_order_acquire) + slots_.size()) {
      drop();
      return 0;
    }
    // Relaxed: each slot is published by its stamp.
  } while (!ring_.reserved.compare_exchange_weak(first, first + size, std::memory_order_relaxed));

  event.values = values.size();
  if (event.emission == 0)
    event.emission = first + 1;
  // From the last, so that an event is whole once its first slot has its stamp.
  for (std::size_t index = size; index-- > 0;) {
    record::TraceSlot& slot = slots_[(first + index) % slots_.size()];
    slot.dropped = ring_.dropped.load(std::memory_order_relaxed);
    slot.is_sequel = index != 0;
    slot.event = event;
    if (index < values.size())
      slot.text = values[index];
    // Release: pairs with the acquire in TraceReader.
    slot.stamp.store(first + index + 1, std::memory_order_release);
  }
  return first + 1;
}

}  // namespace gsig::observe::collectors
