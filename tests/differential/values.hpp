// Arguments and results of every type: making, passing, printing and releasing them.
//
// Invariant: what a callee could learn about a value is in the trace, and so is each copy and
// release of one that can tell.
#pragma once

#include <ffi.h>
#include <glib-object.h>

#include <vector>

#include "program.hpp"

namespace differential {

// A value as C passes it.
union Raw {
  gint64 wide;
  gint narrow;
  gfloat single;
  gdouble real;
  gpointer pointer;
  gint pair[2];
};

struct Value {
  GType type;
  Raw raw;
};
void put(const Value& value);

struct Signature {
  GType result = G_TYPE_NONE;
  std::vector<GType> parameters;  // With their G_SIGNAL_TYPE_STATIC_SCOPE bits.
  bool on_nodes = false;          // The instance may be something other than a GObject.

  bool operator==(const Signature&) const = default;

  // GLib's marshallers cannot pass fundamental types that a program has defined.
  [[nodiscard]] bool has_custom_types() const;
};
void put(const Signature& signature);

inline GType without_scope(GType type) { return type & ~G_SIGNAL_TYPE_STATIC_SCOPE; }

GType pick_parameter_type(Dice& dice);
GType pick_result_type(Dice& dice);
GType example_of(GType fundamental);

ffi_type* ffi_type_of(GType type);
bool is_narrow(GType type);

Value make_value(GType type, unsigned seed);  // The caller owns it.
void move_into(GValue* destination, Value value);
Value peek(const GValue* value);
Value read_argument(GType type, va_list* arguments);

// Changes a string or a box, which shows who else has the same copy.
void leave_mark(Value value);

// The instance and arguments of an emission, as GValues.
class ValueArray {
 public:
  ValueArray(gpointer instance, const Signature& signature, Dice& dice);
  ValueArray(const ValueArray&) = delete;
  ~ValueArray();

  [[nodiscard]] const GValue* get() const { return values_.data(); }

 private:
  gpointer instance_;
  std::vector<GValue> values_;
};

// Calls `function(leading..., arguments..., &result)` and says what the result was.
void call_variadic(GCallback function, std::vector<Value> leading, const Signature& signature,
                   Dice& dice);

}  // namespace differential
