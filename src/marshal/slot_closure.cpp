#include "marshal/slot_closure.hpp"

#include "host/closure.hpp"

namespace gsig {
namespace {

Slot slot_in(const GClosure* closure, gconstpointer offset) {
  return {GPOINTER_TO_SIZE(closure->data), GPOINTER_TO_UINT(offset)};
}

void call_slot(GClosure* closure, GValue* result, guint count, const GValue* values, gpointer hint,
               gpointer offset) {
  const auto* instance = static_cast<GTypeInstance*>(g_value_peek_pointer(values));
  if (GCallback function = slot_in(closure, offset).function_for(instance))
    closure->marshal(closure, result, count, values, hint, as_marshal_data(function));
}

}  // namespace

std::optional<Slot> Slot::of(const GClosure* closure) {
  if (host::meta_marshal(closure) != call_slot)
    return std::nullopt;
  return slot_in(closure, host::meta_marshal_data(closure));
}

GClosure* new_slot_closure(GType owner, guint offset) {
  GClosure* closure = g_closure_new_simple(sizeof(GClosure), GSIZE_TO_POINTER(owner));
  g_closure_set_meta_marshal(closure, GUINT_TO_POINTER(offset), call_slot);
  return closure;
}

}  // namespace gsig
