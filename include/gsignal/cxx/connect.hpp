// Connects a lambda, a function or a member function to a signal by its name.
#pragma once

#include <glib-object.h>

#include <type_traits>
#include <utility>

#include <gsignal/cxx/connection.hpp>
#include <gsignal/cxx/signature.hpp>
#include <gsignal/cxx/slot.hpp>

namespace gsig::inline v1 {

// Whether a handler runs before a G_SIGNAL_RUN_LAST class handler or after it.
enum class Stage { normal = 0, after = G_CONNECT_AFTER };

namespace internal {

// Never called: these give the signature of a function, a member function or a lambda.
template <typename Result, typename... Parameters>
auto signature_of(Result (*)(Parameters...)) -> SignatureFor<Result, Parameters...>;
template <typename Result, typename Class, typename... Parameters>
auto signature_of(Result (Class::*)(Parameters...)) -> SignatureFor<Result, Parameters...>;
template <typename Result, typename Class, typename... Parameters>
auto signature_of(Result (Class::*)(Parameters...) const) -> SignatureFor<Result, Parameters...>;
template <typename Callable>
auto signature_of(const Callable&) -> decltype(signature_of(&Callable::operator()));

template <typename Result, typename Self, typename... Parameters>
bool takes_instance_first(Signature<Result, Self, Parameters...> /*ours*/, gpointer instance,
                          const FoundSignal& signal) {
  return std::is_pointer_v<Self> && fits<Self>(G_OBJECT_TYPE(instance), Flow::from_signal) &&
         Signature<Result, Parameters...>::matches(signal, Flow::from_signal);
}

template <typename Callable, typename Result, typename... Parameters>
Connection connect_checked(Signature<Result, Parameters...> ours, gpointer instance,
                           const char* name, Callable callable, Stage stage) {
  const auto signal = look_up("gsig::connect", instance, name);
  if (!signal)
    return {};
  using Ours = Slot<Callable>;
  const auto attach = [&](auto* callback, int flags) {
    return Ours::connect(instance, signal->query.signal_id, name, std::move(callable),
                         G_CALLBACK(callback), flags | static_cast<int>(stage));
  };

  if (ours.matches(*signal, Flow::from_signal))
    return attach(&Ours::template call_without_instance<Result, Parameters...>, 0);
  if constexpr (sizeof...(Parameters) == 0) {
    // Swapped, the data comes first, and the callback can leave out whatever follows.
    if (ours.result_matches(*signal, Flow::to_signal))
      return attach(&Ours::template call_swapped<Result>, G_CONNECT_SWAPPED);
  } else {
    if (takes_instance_first(ours, instance, *signal))
      return attach(&Ours::template call<Result, Parameters...>, 0);
  }
  report_mismatch("gsig::connect", *signal, ours.text());
  return {};
}

template <typename Receiver, typename Method>
auto bind_method(Method method, Receiver* receiver) {
  return [method, receiver](auto&&... arguments) -> decltype(auto) {
    return (receiver->*method)(std::forward<decltype(arguments)>(arguments)...);
  };
}

}  // namespace internal

// The callable takes the signal's parameters, or the instance and then those, or nothing.
// If it does not fit the signal, the result is an empty Connection.
template <typename Callable>
Connection connect(gpointer instance, const char* detailed_signal, Callable callable,
                   Stage stage = Stage::normal) {
  static_assert(
      requires { internal::signature_of(callable); },
      "the callable's parameter types are checked, so they cannot be auto or overloaded");
  using Ours = decltype(internal::signature_of(callable));
  return internal::connect_checked(Ours(), instance, detailed_signal, std::move(callable), stage);
}

// The receiver must outlive the connection, which is best made one of its members.
template <typename Method, typename Class, typename Receiver>
Connection connect(gpointer instance, const char* detailed_signal, Method Class::*method,
                   Receiver* receiver, Stage stage = Stage::normal) {
  using Ours = decltype(internal::signature_of(method));
  return internal::connect_checked(Ours(), instance, detailed_signal,
                                   internal::bind_method(method, receiver), stage);
}

}  // namespace gsig::inline v1
