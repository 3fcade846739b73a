#include "handlers/calls.hpp"

#include <array>
#include <atomic>

#include "handlers/emitting_thread.hpp"
#include "handlers/record_table.hpp"

namespace gsig {
namespace {

// Counts the awaited calls that have ended. It is in neither the emission nor the record, which may
// be gone before the sleeper wakes. Relaxed throughout: the record's lock orders what matters.
std::atomic<std::uint32_t>& ended_calls_of(HandlerId id) {
  static constinit std::array<std::atomic<std::uint32_t>, 256> counts{};
  return counts[id % counts.size()];
}

}  // namespace

bool runs_elsewhere(const Emission& emission, HandlerId id) {
  return emission.handler.id == id &&
         emission.thread != PerThread<EmittingThread>::current_if_any();
}

Emission* emission_elsewhere(const Record& record, HandlerId id) {
  return record.find_emission(
      [&](const Emission& emission) { return runs_elsewhere(emission, id); });
}

bool is_running_elsewhere(const GTypeInstance* instance, HandlerId id) {
  const LockedRecord record = records.lock(instance);
  return record && emission_elsewhere(*record, id) != nullptr;
}

bool wait_for_calls_elsewhere(const GTypeInstance* instance, HandlerId id, Deadline deadline) {
  const std::atomic<std::uint32_t>& ended = ended_calls_of(id);
  for (;;) {
    LockedRecord record = records.lock(instance);
    Emission* emission = record ? emission_elsewhere(*record, id) : nullptr;
    if (emission == nullptr)
      return true;
    // The emission reads the second flag anyway, so it pays nothing while nobody waits.
    emission->deferred.is_awaited = true;
    emission->is_dirty = true;
    const std::uint32_t seen = ended.load(std::memory_order_relaxed);
    record.unlock();
    if (!futex_wait(ended, seen, deadline))
      return false;
  }
}

void wake_waiters(Emission& emission, HandlerId id) {
  emission.deferred.is_awaited = false;
  ended_calls_of(id).fetch_add(1, std::memory_order_relaxed);
  futex_wake_all(ended_calls_of(id));
}

}  // namespace gsig
