#include "marshal/callee.hpp"

namespace gsig {

[[gnu::noinline]] void invoke_program_closure(GClosure* closure, const Arguments& arguments,
                                              GValue* result, GSignalInvocationHint* hint) {
  const auto marshal = [&](GClosureMarshal marshaller, gpointer data) {
    marshaller(closure, result, arguments.count(), arguments.values(), hint, data);
  };
  while_in_marshal(closure, [&](const ClosureTarget& target) {
    if (GClosureMarshal meta = host::meta_marshal(closure))
      marshal(meta, host::meta_marshal_data(closure));
    else if (arguments.allow_direct_calls() && target.marshal == arguments.plan().marshaller)
      arguments.call(callback_of(closure), target.data, target.swapped, result);
    else
      marshal(target.marshal, nullptr);
  });
}

void marshal_va(GClosure* closure, GCallback slot_function, const CallPlan& plan,
                GTypeInstance* instance, va_list& list, GValue* result) {
  if (slot_function == nullptr && host::meta_marshal(closure) != nullptr) [[unlikely]] {
    const std::optional<Slot> slot = Slot::of(closure);
    slot_function = slot ? slot->function_for(instance) : nullptr;
    if (slot_function == nullptr)
      return;
  }
  // The marshaller consumes its list, and the result's location has yet to be read from this one.
  va_list copy;
  va_copy(copy, list);
  host::va_marshal(closure)(closure, result, instance, copy, as_marshal_data(slot_function),
                            static_cast<int>(plan.parameters.size()), plan.declared_types);
  va_end(copy);
}

}  // namespace gsig
