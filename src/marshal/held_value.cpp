#include "marshal/held_value.hpp"

namespace gsig {

[[gnu::noinline]] gpointer copy_of(const ValueType& type, gpointer argument) {
  if (type.kind == Kind::string)
    return g_strdup(static_cast<const gchar*>(argument));
  if (type.kind == Kind::boxed)
    return g_boxed_copy(type.type, argument);
  return g_variant_ref_sink(static_cast<GVariant*>(argument));
}

[[gnu::noinline]] void free_copy(const ValueType& type, gpointer copy) {
  if (type.kind == Kind::string)
    g_free(copy);
  else if (type.kind == Kind::boxed)
    g_boxed_free(type.type, copy);
  else
    g_variant_unref(static_cast<GVariant*>(copy));
}

}  // namespace gsig
