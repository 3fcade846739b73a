// Acting on an emission that is under way: stopping it, reading its hint, and chaining up.
//
// Each function takes the calling thread's newest emission that fits. Failing that it looks at all
// other threads, which is rare and slow.
#pragma once

#include <glib-object.h>

#include <cstdarg>

#include "host/object.hpp"

namespace gsig {

enum class Stop { done, no_emission, in_hook };

[[nodiscard]] Stop stop_emission(Instance instance, guint signal_id, GQuark detail);

// Null if nothing is being emitted on the instance.
[[nodiscard]] GSignalInvocationHint* invocation_hint(Instance instance);

struct Chained {
  enum class Status { done, no_emission, not_in_class_closure };
  Status status;
  guint signal_id;
};

// Both call the class closure above the running one, if there is any.
[[nodiscard]] Chained chain_up(Instance instance, const GValue* values, GValue* result);
[[nodiscard]] Chained chain_up(Instance instance, va_list& list);

}  // namespace gsig
