#include "marshal/callee.hpp"

#include "marshal/closures.hpp"

namespace gsig {
namespace {

using host::ClosureBits;

// What a closure calls. The host overwrites both fields while it invalidates the closure.
struct Target {
  GClosureMarshal marshal;
  gpointer data;
  bool swapped;
};

// Does around `call` what g_closure_invoke() does, in two atomic operations instead of four.
template <typename Call>
[[gnu::always_inline]] inline void while_in_marshal(GClosure* closure, Call call) {
  const auto can_reference = [](ClosureBits bits) {
    return bits.ref_count < ClosureBits::kMostReferences;
  };
  const ClosureBits before = host::change_bits(closure, [&](ClosureBits& bits) {
    if (bits.is_invalid != 0)
      return;
    bits.ref_count += can_reference(bits) ? 1 : 0;
    bits.in_marshal = 1;
  });
  if (before.is_invalid != 0)
    return;

  const bool outermost = before.in_marshal == 0;
  const bool guarded = outermost && before.n_guards != 0;
  if (guarded)
    host::run_guard(closure, host::Guard::before);
  // Acquire: the fields are whole if the closure is still valid after they were read.
  const Target target{std::atomic_ref(closure->marshal).load(std::memory_order_acquire),
                      std::atomic_ref(closure->data).load(std::memory_order_acquire),
                      before.swap_data != 0};
  if (!is_invalid(closure)) [[likely]]
    call(target);
  if (guarded)
    host::run_guard(closure, host::Guard::after);

  // The reference is never the last: the Callee's maker holds another.
  host::change_bits(closure, [&](ClosureBits& bits) {
    bits.ref_count -= can_reference(before) ? 1 : 0;
    if (outermost)
      bits.in_marshal = 0;
  });
}

void marshal_va(GClosure* closure, GCallback slot_function, const Arguments& arguments,
                va_list& list, GValue* result) {
  const CallPlan& plan = arguments.plan();
  va_list copy;
  va_copy(copy, list);
  host::va_marshal(closure)(closure, result, arguments.instance(), copy,
                            as_marshal_data(slot_function),
                            static_cast<int>(plan.parameters.size()), plan.declared_types);
  va_end(copy);
}

}  // namespace

void invoke_closure(Callee::Route route, GClosure* closure, GCallback slot_function,
                    const Arguments& arguments, GValue* result, GSignalInvocationHint* hint) {
  const auto marshal = [&](GClosureMarshal marshaller, gpointer data) {
    marshaller(closure, result, arguments.count(), arguments.values(), hint, data);
  };
  if (route == Callee::Route::private_closure) {
    if (!is_invalid(closure))
      marshal(closure->marshal, as_marshal_data(slot_function));
    return;
  }
  while_in_marshal(closure, [&](const Target& target) {
    if (GClosureMarshal meta = host::meta_marshal(closure))
      marshal(meta, host::meta_marshal_data(closure));
    else if (arguments.allow_direct_calls() && target.marshal == arguments.plan().marshaller)
      arguments.call(callback_of(closure), target.data, target.swapped, result);
    else
      marshal(target.marshal, nullptr);
  });
}

void invoke_closure_va(Callee::Route route, GClosure* closure, GCallback slot_function,
                       Arguments& arguments, va_list& list, GValue* result) {
  const CallPlan& plan = arguments.plan();
  bool list_was_read = false;
  if (route == Callee::Route::private_closure) {
    if (!is_invalid(closure))
      marshal_va(closure, slot_function, arguments, list, result);
  } else {
    while_in_marshal(closure, [&](const Target& target) {
      if (host::meta_marshal(closure) != nullptr) [[unlikely]] {
        const std::optional<Slot> slot = Slot::of(closure);
        if (GCallback function = slot ? slot->function_for(arguments.instance()) : nullptr)
          marshal_va(closure, function, arguments, list, result);
      } else if (plan.stands_in_for(host::va_marshal(closure))) {
        call_va(callback_of(closure), target.data, target.swapped, arguments, list, result);
        list_was_read = true;
      } else {
        marshal_va(closure, nullptr, arguments, list, result);
      }
    });
  }
  if (!list_was_read && plan.returns_value())
    Arguments::skip(plan, list);
}

}  // namespace gsig
