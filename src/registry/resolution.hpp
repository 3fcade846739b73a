// What a signal means for instances of one type, worked out at its first use there.
//
// Invariants:
//  - A Resolution exists only for an instantiatable type that is of the signal's owner type, so
//    finding one also validates an instance.
//  - It is permanent, and its class closure follows later overrides.
#pragma once

#include <glib-object.h>

#include <atomic>

#include "base/append_only_set.hpp"
#include "host/object.hpp"
#include "registry/signal.hpp"

namespace gsig {

struct Resolution {
  static Hash hash_of(guint signal_id, GType type) {
    return hash_word(type + (std::uint64_t{signal_id} << 40));
  }
  [[nodiscard]] Hash hash() const { return hash_of(signal_id, type); }

  // Acquire: pairs with the release in override_class_closure().
  [[nodiscard]] const ClassClosure* class_closure() const {
    return chosen_closure.load(std::memory_order_acquire);
  }

  // False means that an emission of a simple signal, to no handler, has nothing at all to do.
  [[nodiscard]] bool may_have_class_work(const GTypeInstance* instance) const {
    return work_offset != kNoWork && Slot::function_at(instance->g_class, work_offset) != nullptr;
  }

  static constexpr int kNoWork = -1;
  static constexpr int kAlwaysWork = 0;  // A class begins with its type, which is never null.

  GType type;
  guint signal_id;
  int work_offset;
  bool is_object;
  Signal& signal;
  std::atomic<const ClassClosure*> chosen_closure;
  Resolution* earlier_of_signal;
};

[[gnu::visibility("hidden")]] inline constinit AppendOnlySet<Resolution> resolutions;

// Null if resolve() has to be asked.
[[gnu::always_inline]] inline const Resolution* known_resolution(guint signal_id, GType type) {
  return resolutions.find_quickly(
      Resolution::hash_of(signal_id, type), [&](const Resolution& candidate) {
        return candidate.type == type && candidate.signal_id == signal_id;
      });
}

// Null if there is no such signal, or the instance is not of its owner type.
[[nodiscard]] const Resolution* resolve(guint signal_id, Instance instance);

// False if the type has an override already.
[[nodiscard]] bool override_class_closure(Signal& signal, GType type, NewClosure closure);

}  // namespace gsig
