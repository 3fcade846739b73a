// Remembers a pointer for a few handler ids, for any thread. Ids are never reused, so an entry
// cannot be mistaken for that of a later handler.
#pragma once

#include <glib.h>

#include "abi/additions/monitor.hpp"
#include "base/hash_map.hpp"

namespace gsig {

template <typename Pointer>
class IdTable {
 public:
  void insert(gulong id, Pointer value) {
    const Monitor::Guard locked(monitor_);
    values_.find_or_insert(id, value);
  }

  // Null if there is none.
  [[nodiscard]] Pointer find(gulong id) {
    const Monitor::Guard locked(monitor_);
    const Pointer* value = values_.find(id);
    return value != nullptr ? *value : nullptr;
  }

  void erase(gulong id) {
    const Monitor::Guard locked(monitor_);
    if (values_.find(id) != nullptr)
      values_.erase(id);
  }

 private:
  Monitor monitor_;
  HashMap<Pointer> values_;
};

}  // namespace gsig
