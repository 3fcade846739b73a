// Gives a GSignalGroup's handlers the line that named their signal, and not the one that set the
// group's target.
#pragma once

#include "observe/interpose/hooks.hpp"
#include "observe/runtime/runtime.hpp"

namespace gsig::observe {

// There is one, and it is never destroyed.
class SignalGroups {
 public:
  explicit SignalGroups(Runtime& runtime);

  // The stack to blame for a handler that is being connected. It needs the lock.
  [[nodiscard]] record::Ref<record::Stack> origin_of(const HandlerDescription& handler,
                                                     Target target);

 private:
  struct Origin {
    const void* caller = nullptr;  // Null if several lines add the same callback and signal.
    record::Ref<record::Stack> stack;
  };

  void add(const GroupedHandler& handler);
  [[nodiscard]] bool is_called_by_gobject();

  Runtime& runtime_;
  Table<3, Origin> origins_;  // It follows the program's size, since no data is in the key.
};

}  // namespace gsig::observe
