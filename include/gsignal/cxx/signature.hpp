// Finds a signal by name, and checks a C++ signature against it.
#pragma once

#include <glib-object.h>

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

  static bool result_matches(const FoundSignal& signal, Flow flow) {
    // A constant string is returned as a copy, which only a signal of strings would free.
    using Given = std::conditional_t<std::is_same_v<Result, const char*>, std::string, Result>;
    return fits<Given>(signal.query.return_type, flow);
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
