#include "marshal/slot_closure.hpp"

namespace gsig {
namespace {

Slot slot_in(const GClosure* closure, gconstpointer offset) {
  return {GPOINTER_TO_SIZE(closure->data), GPOINTER_TO_UINT(offset)};
}

}  // namespace

void Slot::call(GClosure* closure, GValue* result, guint count, const GValue* values, gpointer hint,
                gpointer offset) {
  const auto* instance = static_cast<GTypeInstance*>(g_value_peek_pointer(values));
  if (GCallback function = slot_in(closure, offset).function_for(instance))
    closure->marshal(closure, result, count, values, hint, as_marshal_data(function));
}

std::optional<Slot> Slot::of(const GClosure* closure) {
  if (!is_called_by(closure))
    return std::nullopt;
  return slot_in(closure, host::meta_marshal_data(closure));
}

GClosure* new_slot_closure(GType owner, guint offset) {
  GClosure* closure = g_closure_new_simple(sizeof(GClosure), GSIZE_TO_POINTER(owner));
  g_closure_set_meta_marshal(closure, GUINT_TO_POINTER(offset), Slot::call);
  return closure;
}

}  // namespace gsig
