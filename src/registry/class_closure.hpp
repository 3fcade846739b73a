// The closure that a signal was registered with, or one that overrides it for a type. Permanent.
#pragma once

#include <glib-object.h>

#include <optional>

#include "marshal/callee.hpp"
#include "marshal/closures.hpp"

namespace gsig {

// A class closure as the facade hands it over, still floating.
struct NewClosure {
  GClosure* closure = nullptr;
  bool is_private = false;  // The engine made it, around a slot or a C function.
};

class ClassClosure {
 public:
  // Adopts the closure. `type` is 0 for the registered one.
  ClassClosure(NewClosure source, GType type, const ClassClosure* earlier_override)
      : closure_(source.closure),
        slot_(Slot::of(closure_)),
        is_private_(source.is_private),
        type_(type),
        earlier_override_(earlier_override) {
    is_private_ ? adopt_private_closure(closure_) : adopt_closure(closure_);
  }

  [[nodiscard]] GClosure* closure() const { return closure_; }
  [[nodiscard]] const std::optional<Slot>& slot() const { return slot_; }
  [[nodiscard]] GType type() const { return type_; }
  [[nodiscard]] const ClassClosure* earlier_override() const { return earlier_override_; }

  // Empty for an empty slot, and null for a closure that is no slot.
  [[nodiscard]] [[gnu::always_inline]] std::optional<GCallback> slot_function(
      const GTypeInstance* instance) const {
    if (!slot_)
      return GCallback{nullptr};
    const GCallback function = slot_->function_for(instance);
    return function != nullptr ? std::optional(function) : std::nullopt;
  }

  // The same, but the program's closure is called even for an empty slot, since it may have guards.
  [[nodiscard]] [[gnu::always_inline]] std::optional<GCallback> function_to_call(
      const GTypeInstance* instance) const {
    return is_private_ ? slot_function(instance) : GCallback{nullptr};
  }

  // `direct` says that a direct call can replace the marshaller in charge.
  [[nodiscard]] [[gnu::always_inline]] Callee callee(GCallback slot_function, bool direct) const {
    if (!is_private_) [[unlikely]]
      return Callee::of_program(closure_);
    if (!direct)
      return Callee::of_private(closure_, slot_function);
    return Callee::direct(slot_ ? slot_function : c_function_of(closure_, closure_->marshal),
                          closure_->data, false);
  }

  // The C function that a call would reach, if that can be told.
  [[nodiscard]] GCallback function(const GTypeInstance* instance, const CallPlan& plan) const {
    return slot_ ? slot_->function_for(instance) : c_function_of(closure_, plan.marshaller);
  }

 private:
  GClosure* closure_;
  std::optional<Slot> slot_;
  bool is_private_;
  GType type_;
  const ClassClosure* earlier_override_;
};

}  // namespace gsig
