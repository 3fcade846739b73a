#include "marshal/value_type.hpp"

namespace gsig {
namespace {

Kind kind_of_fundamental(GType fundamental) {
  switch (fundamental) {
    case G_TYPE_CHAR:
      return Kind::signed_char;
    case G_TYPE_UCHAR:
      return Kind::unsigned_char;
    case G_TYPE_BOOLEAN:
      return Kind::boolean;
    case G_TYPE_INT:
    case G_TYPE_UINT:
      return Kind::integer;
    case G_TYPE_ENUM:
      return Kind::enumeration;
    case G_TYPE_FLAGS:
      return Kind::flags;
    case G_TYPE_LONG:
    case G_TYPE_ULONG:
    case G_TYPE_INT64:
    case G_TYPE_UINT64:
    case G_TYPE_POINTER:
      return Kind::word;
    case G_TYPE_FLOAT:
      return Kind::single_float;
    case G_TYPE_DOUBLE:
      return Kind::double_float;
    case G_TYPE_STRING:
      return Kind::string;
    case G_TYPE_BOXED:
      return Kind::boxed;
    case G_TYPE_OBJECT:
      return Kind::object;
    case G_TYPE_PARAM:
      return Kind::param;
    case G_TYPE_VARIANT:
      return Kind::variant;
    default:
      return Kind::other;
  }
}

bool handled_alike(GType type, GType model) {
  const GTypeValueTable* table = g_type_value_table_peek(type);
  const GTypeValueTable* stock = g_type_value_table_peek(model);
  return table != nullptr && stock != nullptr && table->value_init == stock->value_init &&
         table->value_free == stock->value_free && table->collect_value == stock->collect_value &&
         table->lcopy_value == stock->lcopy_value;
}

Kind kind_of(GType type) {
  if (type == G_TYPE_NONE)
    return Kind::none;
  const GType fundamental =
      g_type_is_a(type, G_TYPE_OBJECT) ? G_TYPE_OBJECT : g_type_fundamental(type);
  // G_TYPE_BOXED has no value table, so any ordinary boxed type stands in for it.
  const GType model = fundamental == G_TYPE_BOXED ? G_TYPE_VALUE : fundamental;
  return handled_alike(type, model) ? kind_of_fundamental(fundamental) : Kind::other;
}

}  // namespace

ValueType ValueType::of(GType declared) {
  const GType type = declared & ~G_SIGNAL_TYPE_STATIC_SCOPE;
  return {type, kind_of(type), type != declared};
}

}  // namespace gsig
