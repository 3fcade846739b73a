#include "handlers/access.hpp"

#include "handlers/removal.hpp"

namespace gsig {

LockedRecord lock_or_create_record(Instance instance) {
  for (;;) {
    LockedRecord record = records.lock_or_create(instance.get());
    if (instance.has_had_handlers()) [[likely]]
      return record;
    // The first connection. Any handlers here are those of a dead instance at this address that was
    // never swept. Releasing them opens the lock, so the search starts again.
    instance.set_has_had_handlers();
    if (record->handlers.empty()) [[likely]]
      return record;
    remove_all(record);
  }
}

}  // namespace gsig
