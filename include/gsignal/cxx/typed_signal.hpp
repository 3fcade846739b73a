// Emits and registers signals with C++ types.
#pragma once

#include <glib-object.h>

#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>

#include <gsignal/cxx/connect.hpp>
#include <gsignal/cxx/signature.hpp>
#include <gsignal/cxx/values.hpp>

namespace gsig::inline v1 {
namespace internal {

template <typename Result, typename... Parameters>
Result emit_unchecked(gpointer instance, guint id, GQuark detail, const Parameters&... arguments) {
  if constexpr (std::is_void_v<Result>) {
    g_signal_emit(instance, id, detail, to_c(static_cast<Held<Parameters>>(arguments))...);
  } else {
    CType<Result> result{};
    g_signal_emit(instance, id, detail, to_c(static_cast<Held<Parameters>>(arguments))..., &result);
    return take_result<Result>(result);
  }
}

}  // namespace internal

// Emits a signal by name, if the arguments and `Result` fit it. Otherwise the result is zero.
template <typename Result = void, typename... Arguments>
Result emit(gpointer instance, const char* detailed_signal, const Arguments&... arguments) {
  using Ours = internal::Signature<Result, std::decay_t<const Arguments>...>;
  const auto signal = internal::look_up("gsig::emit", instance, detailed_signal);
  if (!signal)
    return Result();
  if (!Ours::matches(*signal, internal::Flow::to_signal)) {
    internal::report_mismatch("gsig::emit", *signal, Ours::text());
    return Result();
  }
  return internal::emit_unchecked<Result, std::decay_t<const Arguments>...>(
      instance, signal->query.signal_id, signal->detail, arguments...);
}

template <typename Function>
class TypedSignal;

// A signal whose signature was checked once, so that the compiler can check each use.
// It is empty if it could not be registered or found; using it then logs a critical.
template <typename Result, typename... Parameters>
class TypedSignal<Result(Parameters...)> {
 public:
  TypedSignal() = default;

  // Registers a signal on `owner`, as g_signal_new() does.
  static TypedSignal create(GType owner, const char* name, GSignalFlags flags = G_SIGNAL_RUN_LAST,
                            GSignalAccumulator accumulator = nullptr,
                            gpointer accumulator_data = nullptr) {
    if (!(has_type<Result>() && ... && has_type<internal::Plain<Parameters>>()))
      return {};
    std::array<GType, sizeof...(Parameters)> types{
        internal::natural_type<internal::Plain<Parameters>>()...};
    return {g_signal_newv(name, owner, flags, nullptr, accumulator, accumulator_data, nullptr,
                          internal::natural_type<Result>(), sizeof...(Parameters), types.data()),
            0};
  }

  // Finds a signal of `type`. Its class is initialized if need be, and stays, as does the signal.
  static TypedSignal find(GType type, const char* detailed_signal) {
    if (G_TYPE_IS_INTERFACE(type))
      g_type_default_interface_ref(type);
    else if (G_TYPE_IS_CLASSED(type))
      g_type_class_ref(type);
    const auto signal = internal::look_up("gsig::TypedSignal::find", type, detailed_signal);
    if (!signal)
      return {};
    // It serves both to emit and to connect, so values flow both ways.
    if (Ours::matches(*signal, internal::Flow::to_signal) && Ours::takes_leading(*signal) &&
        Ours::result_matches(*signal, internal::Flow::to_signal))
      return {signal->query.signal_id, signal->detail};
    internal::report_mismatch("gsig::TypedSignal::find", *signal, Ours::text());
    return {};
  }

  // The same signal with another detail.
  [[nodiscard]] TypedSignal operator[](const char* detail) const {
    return {id_, g_quark_from_string(detail)};
  }

  Result emit(gpointer instance, const Parameters&... arguments) const {
    return internal::emit_unchecked<Result, internal::Plain<Parameters>...>(instance, id_, detail_,
                                                                            arguments...);
  }

  // The callable takes the signal's parameters, which may be `auto`, or only the first of them.
  template <typename Callable>
  Connection connect(gpointer instance, Callable callable, Stage stage = Stage::normal) const {
    return connect_leading(instance, std::move(callable), stage, All());
  }

  template <typename Callable>
  Connection connect(gpointer instance, Callable callable, const Options& options) const {
    return connect_leading(instance, std::move(callable), internal::Management{options, nullptr},
                           All());
  }

  template <typename Callable>
  WaitingConnection connect_waiting(gpointer instance, Callable callable,
                                    const Options& options = {}) const {
    const internal::Management how{options, std::make_shared<internal::RunningCalls>()};
    return {connect_leading(instance, std::move(callable), how, All()), how.calls};
  }

  template <typename Method, typename Class, typename Receiver>
  Connection connect(gpointer instance, Method Class::*method, Receiver* receiver,
                     Stage stage = Stage::normal) const {
    return connect(instance, internal::bind_method(method, receiver), stage);
  }

  template <typename Method, typename Class, typename Receiver>
  Connection connect(gpointer instance, Method Class::*method, Receiver* receiver,
                     const Options& options) const {
    return connect(instance, internal::bind_method(method, receiver), options);
  }

  template <typename Method, typename Class, typename Receiver>
  WaitingConnection connect_waiting(gpointer instance, Method Class::*method, Receiver* receiver,
                                    const Options& options = {}) const {
    return connect_waiting(instance, internal::bind_method(method, receiver), options);
  }

  [[nodiscard]] guint id() const noexcept { return id_; }
  explicit operator bool() const noexcept { return id_ != 0; }

 private:
  using Ours = internal::SignatureFor<Result, Parameters...>;
  static_assert(sizeof(Ours) > 0, "instantiates the checks of the signature");

  using All = std::index_sequence_for<Parameters...>;
  template <std::size_t index>
  using Parameter = std::tuple_element_t<index, std::tuple<internal::Plain<Parameters>...>>;

  TypedSignal(guint id, GQuark detail) : id_(id), detail_(detail) {}

  // Drops parameters from the end until the callable takes the rest.
  template <typename Callable, typename How, std::size_t... indices>
  Connection connect_leading(gpointer instance, Callable callable, const How& how,
                             std::index_sequence<indices...> /*taken*/) const {
    constexpr bool fits = std::is_invocable_r_v<Result, Callable&, Parameter<indices>...>;
    if constexpr (fits) {
      if (!belongs_to(instance))
        return {};
      internal::FoundSignal signal;
      g_signal_query(id_, &signal.query);
      const auto downcasts =
          internal::Signature<void, Parameter<indices>...>::takes_leading(signal);
      return internal::connect_slot<void, Result, Parameter<indices>...>(
          {instance, signal.query, name().c_str()}, downcasts.value_or(0), std::move(callable),
          how);
    } else if constexpr (sizeof...(indices) > 0) {
      return connect_leading(instance, std::move(callable), how,
                             std::make_index_sequence<sizeof...(indices) - 1>());
    } else {
      static_assert(fits, "the callable does not fit the signal's signature");
      return {};
    }
  }

  template <typename T>
  static bool has_type() {
    if (internal::natural_type<T>() != G_TYPE_INVALID)
      return true;
    g_log(internal::log_domain, G_LOG_LEVEL_CRITICAL,
          "gsig::TypedSignal::create: no GType is known for '%s' in '%s'; "
          "give it one with GSIGNAL_DECLARE_TYPE",
          internal::type_name<T>().c_str(), Ours::text().c_str());
    return false;
  }

  // Connecting goes by name, and the name may mean another signal on this instance.
  [[nodiscard]] bool belongs_to(gpointer instance) const {
    if (!internal::check_object("gsig::TypedSignal::connect", instance))
      return false;
    if (id_ != 0 && g_signal_lookup(g_signal_name(id_), G_OBJECT_TYPE(instance)) == id_)
      return true;
    g_log(internal::log_domain, G_LOG_LEVEL_CRITICAL,
          "gsig::TypedSignal::connect: type '%s' does not have the signal '%s' with id %u",
          G_OBJECT_TYPE_NAME(instance), id_ != 0 ? g_signal_name(id_) : "", id_);
    return false;
  }

  [[nodiscard]] std::string name() const {
    const std::string signal = g_signal_name(id_);
    return detail_ != 0 ? signal + "::" + g_quark_to_string(detail_) : signal;
  }

  guint id_ = 0;
  GQuark detail_ = 0;
};

}  // namespace gsig::inline v1
