// One call to a handler or a class closure, described so that it can be made with no lock held.
//
// Invariant: whoever hands out a Callee keeps its closure and data alive until the call returns.
#pragma once

#include <glib-object.h>

#include <cstdarg>
#include <cstdint>

#include "marshal/arguments.hpp"

namespace gsig {

struct Callee {
  enum class Route : std::uint8_t { direct, private_closure, program_closure };

  static Callee direct(GCallback function, gpointer data, bool swapped) {
    return {Route::direct, swapped, function, data, nullptr};
  }
  // `slot_function` is what a slot closure would find; null for any other closure.
  static Callee of_private(GClosure* closure, GCallback slot_function = nullptr) {
    return {Route::private_closure, false, slot_function, nullptr, closure};
  }
  static Callee of_program(GClosure* closure) {
    return {Route::program_closure, false, nullptr, nullptr, closure};
  }

  Route route;
  bool swapped;
  GCallback function;
  gpointer data;
  GClosure* closure;
};

// As g_closure_invoke() would, with collected arguments.
void invoke_closure(Callee::Route route, GClosure* closure, GCallback slot_function,
                    const Arguments& arguments, GValue* result, GSignalInvocationHint* hint);

[[gnu::always_inline]] inline void invoke(const Callee& callee, const Arguments& arguments,
                                          GValue* result, GSignalInvocationHint* hint) {
  if (callee.route == Callee::Route::direct) [[likely]]
    arguments.call(callee.function, callee.data, callee.swapped, result);
  else
    invoke_closure(callee.route, callee.closure, callee.function, arguments, result, hint);
}

// As a va marshaller would. These leave `list` at the result's location, if there is one.
[[gnu::always_inline]] inline void call_va(GCallback function, gpointer data, bool swapped,
                                           Arguments& arguments, va_list& list, GValue* result) {
  (void)arguments.collect<Reader::va_marshaller>(list);
  arguments.call(function, data, swapped, result);
  arguments.release();
}

void invoke_closure_va(Callee::Route route, GClosure* closure, GCallback slot_function,
                       Arguments& arguments, va_list& list, GValue* result);

[[gnu::always_inline]] inline void invoke_va(const Callee& callee, Arguments& arguments,
                                             va_list& list, GValue* result) {
  if (callee.route == Callee::Route::direct)
    call_va(callee.function, callee.data, callee.swapped, arguments, list, result);
  else
    invoke_closure_va(callee.route, callee.closure, callee.function, arguments, list, result);
}

}  // namespace gsig
