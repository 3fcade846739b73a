// The way from a live instance to its record, which never yields that of a dead instance at the
// same address.
#pragma once

#include "handlers/record_table.hpp"
#include "host/object.hpp"

namespace gsig {

// Holds nothing if the instance has no record.
[[gnu::always_inline]] inline LockedRecord lock_record(Instance instance) {
  return instance.has_had_handlers() ? records.lock(instance.get()) : LockedRecord();
}

// May first release handlers that a dead instance left behind, which runs user code.
LockedRecord lock_or_create_record(Instance instance);

// Such an instance may keep an idle record for its next use. Any other has to give it up at once.
inline bool will_be_swept(Instance instance) {
  return instance.is_object() && !host::is_finalizing(instance.object());
}

[[gnu::always_inline]] inline void unlock_record(LockedRecord& record, Instance instance) {
  if (will_be_swept(instance)) [[likely]]
    record.unlock();
  else
    records.unlock_and_trim(std::move(record));
}

}  // namespace gsig
