// How the callees of one signal are called, decided once when it is registered.
//
// A callee is called *directly* when the marshaller in charge is GLib's own for this signature, so
// that leaving it out cannot be noticed. Any other marshaller is always called.
#pragma once

#include <ffi.h>
#include <glib-object.h>

#include <array>
#include <cstdint>
#include <span>

#include "marshal/value_type.hpp"

namespace gsig {

// x86-64 and aarch64 both assign integer and floating-point registers independently, and have at
// least this many of each for arguments.
inline constexpr std::size_t kWordRegisters = 6;
inline constexpr std::size_t kFloatRegisters = 8;

struct Parameter : ValueType {
  // Whether the argument is copied or referenced when it is collected, and by GLib's own va
  // marshaller.
  bool held_by_value_table = false;
  bool held_by_va_marshaller = false;
};

enum class Convention : std::uint8_t {
  words,             // Everything travels in integer registers.
  words_and_floats,  // Everything travels in registers.
  ffi,
};

// Most signals return nothing, have up to three parameters in integer registers, and allow direct
// calls. The emission code is *specialized* for those: it is compiled for each such number of
// parameters, and once more, as kAnyArity, for all other signals.
using Arity = std::uint8_t;
inline constexpr Arity kAnyArity = 4;

// Permanent, like the signal that it belongs to.
struct CallPlan {
  // `marshaller` is null if the program gave none.
  CallPlan(GType return_type, std::span<const GType> parameter_types, GClosureMarshal marshaller);

  [[nodiscard]] bool returns_value() const { return result.kind != Kind::none; }
  [[nodiscard]] bool stands_in_for(GVaClosureMarshal va) const {
    return va != nullptr && va == replaceable_va_marshaller;
  }

  std::span<const Parameter> parameters;
  ValueType result;
  Arity arity = kAnyArity;
  Convention convention = Convention::words;
  bool holds_arguments = false;  // Some parameter needs releasing.
  bool direct = false;           // A direct call can replace `marshaller`.

  // For Convention::words_and_floats: which of an emission's values each register is loaded from.
  // The instance and the user data take two of the integer registers.
  std::uint8_t word_count = 0;
  std::array<std::uint8_t, kWordRegisters - 2> word_sources{};
  std::array<std::uint8_t, kFloatRegisters> float_sources{};

  GClosureMarshal marshaller;
  GVaClosureMarshal initial_va_marshaller = nullptr;
  GVaClosureMarshal replaceable_va_marshaller = nullptr;
  GType* declared_types = nullptr;  // With the static-scope bits. Null if there are none.
  ffi_cif* cif = nullptr;           // For Convention::ffi.
};

}  // namespace gsig
