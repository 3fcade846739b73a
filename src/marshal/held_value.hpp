// Copying or referencing one argument of a kind that needs_release(), as its value table would.
//
// Param specs and objects are handled in line, since `notify` and many other signals pass them.
#pragma once

#include <glib-object.h>

#include "base/hot_path.hpp"
#include "host/references.hpp"
#include "marshal/value_type.hpp"

namespace gsig {

inline gpointer pointer_in(const GValue& value) { return value.data[0].v_pointer; }

// Whether the value table accepts the argument. It checks only instances.
[[gnu::always_inline]] inline bool fits(const ValueType& type, gpointer argument) {
  if (argument == nullptr || (type.kind != Kind::param && type.kind != Kind::object))
    return true;
  if (G_TYPE_IS_FUNDAMENTAL(type.type))
    return G_TYPE_CHECK_INSTANCE_FUNDAMENTAL_TYPE(argument, type.type);
  return G_TYPE_CHECK_INSTANCE_TYPE(argument, type.type);
}

// For this header alone: strings, boxed values and variants.
gpointer copy_of(const ValueType& type, gpointer argument);
void free_copy(const ValueType& type, gpointer copy);

// The value has been filled with the caller's pointer. If it is not to be `held`, it is only marked
// as borrowed.
[[gnu::always_inline]] inline void hold_in(GValue& value, const ValueType& type, bool held) {
  gpointer argument = pointer_in(value);
  if (GSIGNAL_SELDOM(argument == nullptr))
    return;
  if (!held)
    value.data[1].v_uint64 = G_VALUE_NOCOPY_CONTENTS;
  else if (GSIGNAL_USUALLY(type.kind == Kind::param))
    host::ref(static_cast<GParamSpec*>(argument));
  else if (type.kind == Kind::object)
    host::ref(static_cast<GObject*>(argument));
  else
    value.data[0].v_pointer = copy_of(type, argument);
}

// Undoes hold_in(). A marshaller may have changed the value meanwhile.
[[gnu::always_inline]] inline void let_go_of(const GValue& value, const ValueType& type) {
  gpointer held = pointer_in(value);
  if (GSIGNAL_SELDOM(held == nullptr) || (value.data[1].v_uint & G_VALUE_NOCOPY_CONTENTS) != 0)
    return;
  if (GSIGNAL_USUALLY(type.kind == Kind::param))
    host::unref(static_cast<GParamSpec*>(held));
  else if (type.kind == Kind::object)
    host::unref(static_cast<GObject*>(held));
  else
    free_copy(type, held);
}

}  // namespace gsig
