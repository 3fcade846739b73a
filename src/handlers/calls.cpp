#include "handlers/calls.hpp"

#include <array>
#include <atomic>

#include "handlers/emitter.hpp"
#include "handlers/record_table.hpp"

namespace gsig {
namespace {

// Counts the awaited calls that have ended. It is in neither the frame nor the record, which may be
// gone before the sleeper wakes. Relaxed throughout: the record's lock orders what matters.
std::atomic<std::uint32_t>& ended_calls_of(HandlerId id) {
  static constinit std::array<std::atomic<std::uint32_t>, 256> counts{};
  return counts[id % counts.size()];
}

}  // namespace

bool runs_elsewhere(const Frame& frame, HandlerId id) {
  return frame.running == id && frame.emitter != PerThread<Emitter>::current_if_any();
}

Frame* frame_elsewhere(const Record& record, HandlerId id) {
  return record.find_frame([&](const Frame& frame) { return runs_elsewhere(frame, id); });
}

bool is_running_elsewhere(const GTypeInstance* instance, HandlerId id) {
  const LockedRecord record = records.lock(instance);
  return record && frame_elsewhere(*record, id) != nullptr;
}

bool wait_for_calls_elsewhere(const GTypeInstance* instance, HandlerId id, Deadline deadline) {
  const std::atomic<std::uint32_t>& ended = ended_calls_of(id);
  for (;;) {
    LockedRecord record = records.lock(instance);
    Frame* frame = record ? frame_elsewhere(*record, id) : nullptr;
    if (frame == nullptr)
      return true;
    // The emission reads the second flag anyway, so it pays nothing while nobody waits.
    frame->is_awaited = true;
    frame->is_disturbed = true;
    const std::uint32_t seen = ended.load(std::memory_order_relaxed);
    record.unlock();
    if (!futex_wait(ended, seen, deadline))
      return false;
  }
}

void wake_waiters(Frame& frame, HandlerId id) {
  frame.is_awaited = false;
  ended_calls_of(id).fetch_add(1, std::memory_order_relaxed);
  futex_wake_all(ended_calls_of(id));
}

}  // namespace gsig
