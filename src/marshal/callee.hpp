// One call to a handler or a class closure, described so that it can be made with no lock held.
//
// Invariant: whoever hands out a Callee keeps its closure and data alive until the call returns.
#pragma once

#include <glib-object.h>

#include <cstdarg>
#include <cstdint>

#include "marshal/arguments.hpp"
#include "marshal/in_marshal.hpp"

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

// For invoke() alone.
void invoke_program_closure(GClosure* closure, const Arguments& arguments, GValue* result,
                            GSignalInvocationHint* hint);

// As g_closure_invoke() would, with collected arguments.
template <Arity kArity = kAnyArity>
[[gnu::always_inline]] inline void invoke(const Callee& callee, const Arguments& arguments,
                                          GValue* result, GSignalInvocationHint* hint) {
  GClosure* closure = callee.closure;
  if (callee.route == Callee::Route::direct)
    arguments.call<kArity>(callee.function, callee.data, callee.swapped, result);
  else if (callee.route == Callee::Route::program_closure)
    // A copy, so that the caller's can stay in registers.
    invoke_program_closure(closure, Arguments(arguments), result, hint);
  else if (GSIGNAL_USUALLY(!is_invalid(closure)))
    closure->marshal(closure, result, arguments.count(), arguments.values(), hint,
                     as_marshal_data(callee.function));
}

// As a va marshaller would. These leave `list` at the result's location, if there is one.
template <Arity kArity>
[[gnu::always_inline]] inline void call_va(GCallback function, gpointer data, bool swapped,
                                           Arguments& arguments, va_list& list, GValue* result) {
  if (kArity == 0 || (kArity != kAnyArity && !arguments.plan().holds_arguments)) {
    arguments.read_words<kArity>(list);
    return arguments.call<kArity>(function, data, swapped, result);
  }
  (void)arguments.collect<Reader::va_marshaller, kArity>(list);
  arguments.call<kArity>(function, data, swapped, result);
  arguments.release<kArity>();
}

// For invoke_va() alone. It calls the closure's va marshaller.
void marshal_va(GClosure* closure, GCallback slot_function, const CallPlan& plan,
                GTypeInstance* instance, va_list& list, GValue* result);

template <Arity kArity = kAnyArity>
[[gnu::always_inline]] inline void invoke_va(const Callee& callee, Arguments& arguments,
                                             va_list& list, GValue* result) {
  const CallPlan& plan = arguments.plan();
  GClosure* closure = callee.closure;
  if (callee.route == Callee::Route::direct)
    return call_va<kArity>(callee.function, callee.data, callee.swapped, arguments, list, result);

  bool list_was_read = false;
  if (callee.route == Callee::Route::private_closure) {
    if (!is_invalid(closure))
      marshal_va(closure, callee.function, plan, arguments.instance(), list, result);
  } else {
    while_in_marshal(closure, [&](const ClosureTarget& target) GSIGNAL_INLINE {
      list_was_read =
          host::meta_marshal(closure) == nullptr && plan.stands_in_for(host::va_marshal(closure));
      if (list_was_read)
        call_va<kArity>(callback_of(closure), target.data, target.swapped, arguments, list, result);
      else
        marshal_va(closure, nullptr, plan, arguments.instance(), list, result);
    });
  }
  // A marshaller reads a copy of the list, so the way to the result is still to go.
  if (kArity == kAnyArity && !list_was_read && plan.returns_value())
    Arguments::skip(plan, list);
}

}  // namespace gsig
