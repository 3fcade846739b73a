// Finds a signal by name, and checks a C++ signature against it.
#pragma once

#include <glib-object.h>

#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>

#include <gsignal/cxx/types.hpp>
#include <gsignal/cxx/values.hpp>

namespace gsig::inline v1::internal {

inline constexpr const char* log_domain = "gsignal";

inline bool check_object(const char* caller, gpointer instance) {
  if (G_IS_OBJECT(instance))
    return true;
  g_return_if_fail_warning(log_domain, caller, "G_IS_OBJECT (instance)");
  return false;
}

struct FoundSignal {
  GSignalQuery query{};
  GQuark detail = 0;

  [[nodiscard]] GType parameter(guint index) const {
    return query.param_types[index] & ~G_SIGNAL_TYPE_STATIC_SCOPE;
  }
};

inline std::optional<FoundSignal> look_up(const char* caller, GType type, const char* name) {
  if (name == nullptr) {
    g_return_if_fail_warning(log_domain, caller, "detailed_signal != NULL");
    return std::nullopt;
  }
  FoundSignal found;
  guint id = 0;
  if (!g_signal_parse_name(name, type, &id, &found.detail, TRUE)) {
    g_log(log_domain, G_LOG_LEVEL_CRITICAL, "%s: type '%s' has no signal '%s'", caller,
          g_type_name(type), name);
    return std::nullopt;
  }
  g_signal_query(id, &found.query);
  return found;
}

inline std::optional<FoundSignal> look_up(const char* caller, gpointer instance, const char* name) {
  if (!check_object(caller, instance))
    return std::nullopt;
  return look_up(caller, G_OBJECT_TYPE(instance), name);
}

[[gnu::cold]] inline void report_mismatch(const char* caller, const FoundSignal& signal,
                                          const std::string& ours) {
  std::string parameters;
  for (guint i = 0; i < signal.query.n_params; ++i)
    parameters.append(i > 0 ? ", " : "").append(g_type_name(signal.parameter(i)));
  g_log(log_domain, G_LOG_LEVEL_CRITICAL,
        "%s: signal '%s::%s' is '%s (%s)', but the C++ signature is '%s'", caller,
        g_type_name(signal.query.itype), signal.query.signal_name,
        g_type_name(signal.query.return_type), parameters.c_str(), ours.c_str());
}

// The parameters that are taken as a subclass of what the signal declares, one bit for each.
using Downcasts = std::uint64_t;

// Null, too, is any class.
template <typename T>
bool is_instance_of(const char* caller, guint signal_id, unsigned index, CType<T> argument) {
  if constexpr (StructPointer<T>) {
    auto* instance = static_cast<GTypeInstance*>(const_cast<void*>(gconstpointer{argument}));
    if (instance == nullptr || g_type_is_a(G_TYPE_FROM_INSTANCE(instance), natural_type<T>()))
      return true;
    g_log(log_domain, G_LOG_LEVEL_CRITICAL,
          "%s: parameter %u of signal '%s' is a '%s', but the C++ signature has '%s'", caller,
          index + 1, g_signal_name(signal_id), g_type_name_from_instance(instance),
          type_name<T>().c_str());
  }
  return false;
}

// Logs why not.
template <typename T>
bool passes_downcast(const char* caller, guint signal_id, Downcasts downcasts, unsigned index,
                     CType<T> argument) {
  return index >= 64 || (downcasts >> index & 1) == 0 ||
         is_instance_of<T>(caller, signal_id, index, argument);
}

template <typename Result, typename... Parameters>
struct Signature {
  static_assert((Passable<Parameters> && ...) && (std::is_void_v<Result> || Passable<Result>),
                "a signal carries numbers, enumerations, strings and pointers, and nothing else");

  static std::string text() {
    std::string parameters;
    ((parameters += (parameters.empty() ? "" : ", ") + type_name<Parameters>()), ...);
    return type_name<Result>() + " (" + parameters + ")";
  }

  // `flow` is that of the parameters. The result goes the other way.
  static bool matches(const FoundSignal& signal, Flow flow) {
    [[maybe_unused]] guint index = 0;
    return signal.query.n_params == sizeof...(Parameters) &&
           (fits<Parameters>(signal.parameter(index++), flow) && ...) &&
           result_matches(signal, flow == Flow::to_signal ? Flow::from_signal : Flow::to_signal);
  }

  // Whether a receiver with these parameters can take the signal's first ones, and with which
  // checks at each call.
  static std::optional<Downcasts> takes_leading(const FoundSignal& signal) {
    Downcasts downcasts = 0;
    [[maybe_unused]] guint index = 0;
    if (signal.query.n_params + 1 > sizeof...(Parameters) &&
        (takes<Parameters>(signal, index++, downcasts) && ...))
      return downcasts;
    return std::nullopt;
  }

  static bool result_matches(const FoundSignal& signal, Flow flow) {
    // A constant string is returned as a copy, which only a signal of strings would free.
    using Given = std::conditional_t<std::is_same_v<Result, const char*>, std::string, Result>;
    return fits<Given>(signal.query.return_type, flow);
  }

 private:
  template <typename T>
  static bool takes(const FoundSignal& signal, guint index, Downcasts& downcasts) {
    if (fits<T>(signal.parameter(index), Flow::from_signal))
      return true;
    if (index >= 64 || !may_downcast<T>(signal.parameter(index)))
      return false;
    downcasts |= Downcasts{1} << index;
    return true;
  }
};

// A parameter by constant reference is passed as the value is. One by plain reference keeps its
// type, and so is refused: writing to it would be lost.
template <typename T>
using Plain = std::conditional_t<std::is_lvalue_reference_v<T> &&
                                     !std::is_const_v<std::remove_reference_t<T>>,
                                 T, std::decay_t<T>>;

template <typename Result, typename... Parameters>
using SignatureFor = Signature<std::decay_t<Result>, Plain<Parameters>...>;

}  // namespace gsig::inline v1::internal
