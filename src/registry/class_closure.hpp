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
        class_offset_(is_private_ && slot_ && slot_->is_in_class() ? slot_->offset() : 0),
        type_(type),
        earlier_override_(earlier_override) {
    is_private_ ? adopt_private_closure(closure_) : adopt_closure(closure_);
  }

  [[nodiscard]] GClosure* closure() const { return closure_; }
  [[nodiscard]] const std::optional<Slot>& slot() const { return slot_; }
  [[nodiscard]] GType type() const { return type_; }
  [[nodiscard]] const ClassClosure* earlier_override() const { return earlier_override_; }

  [[nodiscard]] [[gnu::always_inline]] bool is_empty_slot(const GTypeInstance* instance) const {
    if (GSIGNAL_USUALLY(class_offset_ != 0))
      return Slot::function_at(instance->g_class, class_offset_) == nullptr;
    return slot_ && slot_->function_for(instance) == nullptr;
  }
  // The program's closure is called even for an empty slot, since it may have guards.
  [[nodiscard]] [[gnu::always_inline]] bool is_skipped(const GTypeInstance* instance) const {
    return (GSIGNAL_USUALLY(class_offset_ != 0) || is_private_) && is_empty_slot(instance);
  }

  [[nodiscard]] bool accepts_va_list() const {
    return is_private_ ? host::va_marshal(closure_) != nullptr : gsig::accepts_va_list(closure_);
  }

  // Not for one that is skipped. `direct` says that a direct call can replace the marshaller.
  [[nodiscard]] [[gnu::always_inline]] Callee callee(const GTypeInstance* instance,
                                                     bool direct) const {
    if (GSIGNAL_USUALLY(class_offset_ != 0) && GSIGNAL_USUALLY(direct))
      return Callee::direct(Slot::function_at(instance->g_class, class_offset_), closure_->data,
                            false);
    if (!is_private_) [[unlikely]]
      return Callee::of_program(closure_);
    const GCallback slot_function = slot_ ? slot_->function_for(instance) : nullptr;
    if (!direct)
      return Callee::of_private(closure_, slot_function);
    return Callee::direct(slot_ ? slot_function : callback_of(closure_), closure_->data, false);
  }

  // The C function that a call would reach, if that can be told.
  [[nodiscard]] GCallback function(const GTypeInstance* instance, const CallPlan& plan) const {
    return slot_ ? slot_->function_for(instance) : c_function_of(closure_, plan.marshaller);
  }

 private:
  GClosure* closure_;
  std::optional<Slot> slot_;
  bool is_private_;
  // The `class_offset` of g_signal_new(), if that made the closure and the owner is a class, as for
  // nearly every signal. Otherwise 0. It is only a quicker way to what `slot_` tells.
  guint class_offset_;
  GType type_;
  const ClassClosure* earlier_override_;
};

}  // namespace gsig
