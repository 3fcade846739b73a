// What the engine knows about a GType that is passed or returned: enough to move values of GLib's
// own fundamental types without asking their value tables.
#pragma once

#include <glib-object.h>

#include <cstdint>

namespace gsig {

// A value as it lies in a register, or in the first word of a GValue on a little-endian machine.
using Word = std::uint64_t;

enum class Kind : std::uint8_t {
  none,
  // Passed as an int.
  signed_char,
  unsigned_char,
  boolean,
  integer,
  enumeration,
  flags,
  // Passed as they are.
  word,  // long, the 64-bit integers and pointers
  single_float,
  double_float,
  // Copied or referenced.
  string,
  boxed,
  object,
  param,
  variant,
  // Has a value table of its own, so only the host can handle it.
  other,
};

constexpr bool is_floating(Kind kind) {
  return kind == Kind::single_float || kind == Kind::double_float;
}
constexpr bool needs_release(Kind kind) { return kind >= Kind::string; }

struct ValueType {
  // `declared` may carry G_SIGNAL_TYPE_STATIC_SCOPE.
  static ValueType of(GType declared);

  GType type = G_TYPE_NONE;
  Kind kind = Kind::none;
  bool static_scope = false;
};

inline Word word_of(const void* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); }
inline Word word_of(const GValue& value) { return value.data[0].v_uint64; }

inline void fill(GValue& value, GType type, Word word) {
  value.g_type = type;
  value.data[0].v_uint64 = word;
  value.data[1].v_uint64 = 0;
}

}  // namespace gsig
