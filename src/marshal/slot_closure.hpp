// The closure of g_signal_type_cclosure_new(): it calls whatever function the instance's class, or
// its vtable of an interface, holds at some offset.
#pragma once

#include <glib-object.h>

#include <optional>

#include "host/closure.hpp"

namespace gsig {

class Slot {
 public:
  Slot() = default;
  Slot(GType owner, guint offset)
      : interface_(G_TYPE_IS_INTERFACE(owner) ? owner : G_TYPE_INVALID), offset_(offset) {}

  // Empty unless new_slot_closure() made the closure.
  static std::optional<Slot> of(const GClosure* closure);
  static bool is_called_by(const GClosure* closure) { return host::meta_marshal(closure) == call; }

  [[nodiscard]] bool is_in_class() const { return interface_ == G_TYPE_INVALID; }
  [[nodiscard]] guint offset() const { return offset_; }

  [[nodiscard]] GCallback function_for(const GTypeInstance* instance) const {
    gpointer table = instance->g_class;
    if (!is_in_class()) [[unlikely]]
      table = g_type_interface_peek(table, interface_);
    return function_at(table, offset_);
  }
  static GCallback function_at(gconstpointer table, guint offset) {
    return G_STRUCT_MEMBER(GCallback, table, offset);
  }

 private:
  friend GClosure* new_slot_closure(GType owner, guint offset);

  // The meta marshaller of a slot closure.
  static void call(GClosure* closure, GValue* result, guint count, const GValue* values,
                   gpointer hint, gpointer offset);

  GType interface_ = G_TYPE_INVALID;
  guint offset_ = 0;
};

// Floating, and without a marshaller.
[[nodiscard]] GClosure* new_slot_closure(GType owner, guint offset);

// Marshallers take the function to call as a data pointer.
inline gpointer as_marshal_data(GCallback function) { return reinterpret_cast<gpointer>(function); }

}  // namespace gsig
