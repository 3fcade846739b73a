#include "handlers/disposal.hpp"

#include "handlers/calls.hpp"
#include "handlers/record_table.hpp"
#include "handlers/removal.hpp"
#include "host/disposing.hpp"
#include "host/references.hpp"

namespace gsig {

void Disposal::remove(GTypeInstance* instance, HandlerId id) {
  LockedRecord record = records.lock(instance);
  if (!record)
    return;
  if (emission_elsewhere(*record, id) != nullptr)
    running_elsewhere_.push_back({instance, id});
  remove_from(record, id, Removal::object_disposed);
}

template <typename Visitor>
void Disposal::for_each_call(Visitor visit) const {
  for (const Running& running : running_elsewhere_) {
    if (const LockedRecord record = records.lock(running.instance)) {
      record->for_each_emission([&](Emission& emission) {
        // Acquire: once the flag is down, the emission's own reference has been taken.
        if (runs_elsewhere(emission, running.id))
          visit(emission, emission.handler.about_to_reference.load(std::memory_order_acquire));
      });
    }
  }
}

bool Disposal::must_wait() const {
  // No reference can keep such an object.
  if (host::is_finalizing(object_))
    return true;
  if (!host::may_outlast_its_reference(object_))
    return false;
  guint calls = 0;
  bool is_any_about_to_reference = false;
  for_each_call([&](const Emission& /*emission*/, bool is_about_to_reference) {
    ++calls;
    is_any_about_to_reference |= is_about_to_reference;
  });
  // The host has one reference and a call at most one, so any further one is the caller's.
  const guint references = g_atomic_int_get(&object_->ref_count);
  return references <= calls + 1 && (references > 1 || is_any_about_to_reference);
}

void Disposal::finish() const {
  if (running_elsewhere_.empty()) [[likely]]
    return;
  if (must_wait()) {
    // Not for ever: the call may in turn be waiting for this thread.
    const Deadline deadline = g_get_monotonic_time() + 50 * G_TIME_SPAN_MILLISECOND;
    for (const Running& running : running_elsewhere_)
      if (!wait_for_calls_elsewhere(running.instance, running.id, deadline))
        break;
  }
  for_each_call([&](Emission& emission, bool is_about_to_reference) {
    if (is_about_to_reference && !host::is_finalizing(object_)) {
      // No toggle notifier can run under the lock: with a toggle reference, an object that is being
      // disposed of has a second one.
      emission.deferred.reference_to_drop = g_object_ref(object_);
      emission.is_dirty = true;
    }
  });
}

}  // namespace gsig
