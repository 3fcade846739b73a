// Connects a lambda, a function or a member function to a signal by its name.
#pragma once

#include <glib-object.h>

#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include <gsignal/cxx/connection.hpp>
#include <gsignal/cxx/managed_slot.hpp>
#include <gsignal/cxx/options.hpp>
#include <gsignal/cxx/signature.hpp>
#include <gsignal/cxx/slot.hpp>
#include <gsignal/cxx/waiting_connection.hpp>

namespace gsig::inline v1 {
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

template <typename Callable>
auto checked_signature_of(const Callable& callable) {
  static_assert(
      requires { internal::signature_of(callable); },
      "the callable's parameter types are checked, so they cannot be auto or overloaded");
  return decltype(internal::signature_of(callable))();
}

// Connects a callable that takes the signal's first parameters, after a `Self` unless that is void.
template <typename Self, typename Result, typename... Parameters, typename Callable, typename How>
Connection connect_slot(const ConnectTarget& target, Downcasts downcasts, Callable callable,
                        const How& how) {
  using Managed = ManagedSlot<Callable>;
  if constexpr (!std::is_same_v<How, Stage>) {
    return Managed::template connect<Self, Result, Parameters...>(target, downcasts,
                                                                  std::move(callable), how);
  } else {
    if constexpr ((StructPointer<Parameters> || ...)) {
      if (downcasts != 0)
        return Managed::template connect<Self, Result, Parameters...>(target, downcasts,
                                                                      std::move(callable), how);
    }
    using Ours = Slot<Callable>;
    const auto attach = [&](auto* callback, int flags) {
      return Ours::connect(target.instance, target.signal.signal_id, target.name,
                           std::move(callable), G_CALLBACK(callback),
                           flags | static_cast<int>(how));
    };
    // Swapped, the data comes first, and the callback can leave out whatever follows.
    const bool takes_all = target.signal.n_params == sizeof...(Parameters);
    if constexpr (std::is_void_v<Self>)
      return takes_all
                 ? attach(&Ours::template call_without_instance<Result, Parameters...>, 0)
                 : attach(&Ours::template call_swapped<Result, Parameters...>, G_CONNECT_SWAPPED);
    else
      return takes_all
                 ? attach(&Ours::template call<Result, Self, Parameters...>, 0)
                 : attach(&Ours::template call_swapped_with_instance<Result, Self, Parameters...>,
                          G_CONNECT_SWAPPED);
  }
}

// Connects the callable if its first parameter is the instance. `as_parameters` says whether it
// would also fit without one. That reading wins, unless it needs a downcast and `Self` is the
// signal's own class: a GtkNotebook* is hardly meant for the GtkWidget of "switch-page".
template <typename Callable, typename How, typename Result, typename Self, typename... Parameters>
std::optional<Connection> connect_with_instance(Signature<Result, Self, Parameters...> /*ours*/,
                                                const FoundSignal& signal,
                                                const ConnectTarget& target,
                                                std::optional<Downcasts> as_parameters,
                                                Callable& callable, const How& how) {
  if constexpr (std::is_pointer_v<Self>) {
    const auto downcasts = Signature<Result, Parameters...>::takes_leading(signal);
    if (downcasts && fits<Self>(G_OBJECT_TYPE(target.instance), Flow::from_signal) &&
        (!as_parameters ||
         ((*as_parameters & 1) != 0 && g_type_is_a(natural_type<Self>(), signal.query.itype))))
      return connect_slot<Self, Result, Parameters...>(target, *downcasts, std::move(callable),
                                                       how);
  }
  return std::nullopt;
}

template <typename Callable, typename How, typename Result, typename... Parameters>
Connection connect_checked(Signature<Result, Parameters...> ours, gpointer instance,
                           const char* name, Callable callable, const How& how) {
  const auto signal = look_up("gsig::connect", instance, name);
  if (!signal)
    return {};
  if (ours.result_matches(*signal, Flow::to_signal)) {
    const ConnectTarget target{instance, signal->query, name};
    const auto downcasts = ours.takes_leading(*signal);
    if constexpr (sizeof...(Parameters) > 0) {
      if (auto made = connect_with_instance(ours, *signal, target, downcasts, callable, how))
        return std::move(*made);
    }
    if (downcasts)
      return connect_slot<void, Result, Parameters...>(target, *downcasts, std::move(callable),
                                                       how);
  }
  report_mismatch("gsig::connect", *signal, ours.text());
  return {};
}

template <typename Receiver, typename Method>
auto bind_method(Method method, Receiver* receiver) {
  return [method, receiver](auto&&... arguments)
             -> std::invoke_result_t<const Method&, Receiver*, decltype(arguments)...> {
    return (receiver->*method)(std::forward<decltype(arguments)>(arguments)...);
  };
}

}  // namespace internal

// The callable takes the signal's parameters, or the instance and then those. It may leave out the
// last ones. If it does not fit the signal, the result is an empty Connection.
template <typename Callable>
Connection connect(gpointer instance, const char* detailed_signal, Callable callable,
                   Stage stage = Stage::normal) {
  const auto ours = internal::checked_signature_of(callable);
  return internal::connect_checked(ours, instance, detailed_signal, std::move(callable), stage);
}

template <typename Callable>
Connection connect(gpointer instance, const char* detailed_signal, Callable callable,
                   const Options& options) {
  const auto ours = internal::checked_signature_of(callable);
  return internal::connect_checked(ours, instance, detailed_signal, std::move(callable),
                                   internal::Management{options, nullptr});
}

// For a handler that other threads may be running when its connection ends.
template <typename Callable>
WaitingConnection connect_waiting(gpointer instance, const char* detailed_signal, Callable callable,
                                  const Options& options = {}) {
  const auto ours = internal::checked_signature_of(callable);
  const internal::Management how{options, std::make_shared<internal::RunningCalls>()};
  return {internal::connect_checked(ours, instance, detailed_signal, std::move(callable), how),
          how.calls};
}

// The receiver must outlive the connection, which is best made one of its members.
template <typename Method, typename Class, typename Receiver>
Connection connect(gpointer instance, const char* detailed_signal, Method Class::*method,
                   Receiver* receiver, Stage stage = Stage::normal) {
  using Ours = decltype(internal::signature_of(method));
  return internal::connect_checked(Ours(), instance, detailed_signal,
                                   internal::bind_method(method, receiver), stage);
}

template <typename Method, typename Class, typename Receiver>
Connection connect(gpointer instance, const char* detailed_signal, Method Class::*method,
                   Receiver* receiver, const Options& options) {
  using Ours = decltype(internal::signature_of(method));
  return internal::connect_checked(Ours(), instance, detailed_signal,
                                   internal::bind_method(method, receiver),
                                   internal::Management{options, nullptr});
}

template <typename Method, typename Class, typename Receiver>
WaitingConnection connect_waiting(gpointer instance, const char* detailed_signal,
                                  Method Class::*method, Receiver* receiver,
                                  const Options& options = {}) {
  using Ours = decltype(internal::signature_of(method));
  const internal::Management how{options, std::make_shared<internal::RunningCalls>()};
  return {internal::connect_checked(Ours(), instance, detailed_signal,
                                    internal::bind_method(method, receiver), how),
          how.calls};
}

}  // namespace gsig::inline v1
