// What the caller of a variadic emission supplies beyond the instance, the signal and the detail.
#pragma once

#include <cstdarg>

namespace gsig {

struct Variadic {
  // The stack position tells nested emissions apart, for an observer and after a longjmp.
  // The default is where the caller of the enclosing function has its stack. That depends on how
  // many arguments it pushes, but not on the function of the API or on how the engine goes on.
  explicit Variadic(const void* stack_position = __builtin_dwarf_cfa())
      : stack_position(stack_position) {}

  va_list list;
  const void* const stack_position;
};

}  // namespace gsig
