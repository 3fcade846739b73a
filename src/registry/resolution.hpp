// What a signal means for instances of one type, worked out at its first use there.
//
// Invariants:
//  - A Resolution exists only for an instantiatable type that is of the signal's owner type, so
//    finding one also validates an instance.
//  - It is permanent, and its class closure follows later overrides.
#pragma once

#include <glib-object.h>

#include <array>
#include <atomic>

#include "base/append_only_set.hpp"
#include "base/hot_path.hpp"
#include "host/object.hpp"
#include "registry/signal.hpp"

namespace gsig {

struct Resolution {
  static Hash hash_of(guint signal_id, GType type) {
    return hash_word(type + (std::uint64_t{signal_id} << 40));
  }
  [[nodiscard]] Hash hash() const { return hash_of(signal_id, type); }

  [[nodiscard]] [[gnu::always_inline]] bool is_for(guint id, GType instance_type) const {
    return GSIGNAL_USUALLY(type == instance_type) && GSIGNAL_USUALLY(signal_id == id);
  }

  // Acquire: pairs with the release in override_class_closure().
  [[nodiscard]] const ClassClosure* class_closure() const {
    return chosen_closure.load(std::memory_order_acquire);
  }

  GType type;
  guint signal_id;
  bool is_object;
  IdleSign idle;
  Signal& signal;
  std::atomic<const ClassClosure*> chosen_closure;
  Resolution* earlier_of_signal;
};

[[gnu::visibility("hidden")]] inline constinit AppendOnlySet<Resolution> resolutions;

// The first resolution to reach each slot. Most are found here, in fewer steps than in the set, and
// since a slot is written only once, threads do not fight over it.
[[gnu::visibility("hidden")]] inline constinit std::array<std::atomic<const Resolution*>, 4096>
    resolution_shortcuts{};

[[gnu::always_inline]] inline std::atomic<const Resolution*>& shortcut_to(guint signal_id,
                                                                          GType type) {
  // A derived type is the address of an allocation.
  return resolution_shortcuts[(type / sizeof(void*) + signal_id) % resolution_shortcuts.size()];
}

// Null if known_resolution() has to be asked.
[[gnu::always_inline]] inline const Resolution* nearby_resolution(guint signal_id, GType type) {
  // Acquire: pairs with the release in resolve().
  const Resolution* candidate = shortcut_to(signal_id, type).load(std::memory_order_acquire);
  return GSIGNAL_USUALLY(candidate != nullptr) && candidate->is_for(signal_id, type) ? candidate
                                                                                     : nullptr;
}

// Null if resolve() has to be asked.
[[gnu::always_inline]] inline const Resolution* known_resolution(guint signal_id, GType type) {
  return resolutions.find_quickly(
      Resolution::hash_of(signal_id, type),
      [&](const Resolution& candidate) { return candidate.is_for(signal_id, type); });
}

// Null if there is no such signal, or the instance is not of its owner type.
[[nodiscard]] const Resolution* resolve(guint signal_id, Instance instance);

// False if the type has an override already.
[[nodiscard]] bool override_class_closure(Signal& signal, GType type, NewClosure closure);

}  // namespace gsig
