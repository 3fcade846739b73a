// The life of a signal's return value: from zero, through the callees, to the emitter's variable.
#pragma once

#include <glib-object.h>

#include <cstdarg>

#include "marshal/value_type.hpp"

namespace gsig {

inline void init_result(const ValueType& type, GValue& value) {
  fill(value, type.kind != Kind::other ? type.type : G_TYPE_INVALID, 0);
  if (type.kind == Kind::other) [[unlikely]]
    g_value_init(&value, type.type);
}

inline void reset_result(const ValueType& type, GValue& value) {
  if (needs_release(type.kind))
    g_value_reset(&value);
  else
    value.data[0].v_uint64 = 0;
}

inline void release_result(const ValueType& type, GValue& value) {
  if (needs_release(type.kind))
    g_value_unset(&value);
}

// For take_result() alone.
void take_any_result(Kind kind, GValue& value, Word returned);

// Stores what a directly called function returned, and takes over its ownership.
inline void take_result(Kind kind, GValue& value, Word returned) {
  if (kind == Kind::boolean) [[likely]]
    value.data[0].v_uint64 = static_cast<guint>(returned) != 0 ? 1 : 0;
  else
    take_any_result(kind, value, returned);
}

// Copies the value to the location that is next in the list, and releases it.
void deliver_result(const ValueType& type, GValue& value, va_list& list);

}  // namespace gsig
