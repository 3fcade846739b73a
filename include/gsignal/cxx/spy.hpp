// A GsignalSpy whose emissions come as tuples.
#pragma once

#include <gsignal/gsignal.h>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <gsignal/cxx/signature.hpp>
#include <gsignal/cxx/values.hpp>

namespace gsig::inline v1 {
namespace internal {

template <typename Number>
Number number_in(const GValue* value) {
  if (G_VALUE_HOLDS_GTYPE(value))
    return static_cast<Number>(g_value_get_gtype(value));
  GValue wide{};
  if constexpr (std::is_floating_point_v<Number>) {
    g_value_transform(value, g_value_init(&wide, G_TYPE_DOUBLE));
    return static_cast<Number>(g_value_get_double(&wide));
  } else {
    g_value_transform(value, g_value_init(&wide, G_TYPE_UINT64));
    return static_cast<Number>(g_value_get_uint64(&wide));
  }
}

// The value is of a type that T fits.
template <typename T>
CType<T> c_value_in(const GValue* value) {
  if constexpr (std::is_pointer_v<CType<T>>)
    return reinterpret_cast<CType<T>>(g_value_peek_pointer(value));
  else
    return number_in<CType<T>>(value);
}

}  // namespace internal

// Records a signal's emissions. `Parameters` are the signal's, or only the first of them, so a
// Spy<> just counts. If they do not fit, it logs a critical and is false. A pointer or a view that
// it gives lasts until it is cleared or destroyed.
template <typename... Parameters>
class Spy {
 public:
  using Emission = std::tuple<Parameters...>;

  Spy(gpointer instance, const char* detailed_signal) {
    using Ours = internal::Signature<void, Parameters...>;
    const auto signal = internal::look_up("gsig::Spy", instance, detailed_signal);
    if (!signal)
      return;
    const auto downcasts = Ours::takes_leading(*signal);
    if (!downcasts) {
      internal::report_mismatch("gsig::Spy", *signal, Ours::text());
      return;
    }
    signal_id_ = signal->query.signal_id;
    downcasts_ = *downcasts;
    spy_.reset(gsignal_spy_new(instance, detailed_signal, nullptr));
  }

  [[nodiscard]] unsigned count() const { return gsignal_spy_get_count(get()); }

  // One that has not been recorded logs a critical, and is all zeros.
  [[nodiscard]] Emission operator[](unsigned emission) const {
    const GValue* arguments = gsignal_spy_get_arguments(get(), emission, nullptr);
    return arguments != nullptr ? read(arguments, std::index_sequence_for<Parameters...>())
                                : Emission();
  }

  [[nodiscard]] std::vector<Emission> emissions() const {
    std::vector<Emission> all;
    for (unsigned emission = 0, end = count(); emission < end; ++emission)
      all.push_back((*this)[emission]);
    return all;
  }

  // Runs the context until `wanted` emissions have been recorded in all, as gsignal_spy_wait().
  [[nodiscard]] bool wait(unsigned wanted,
                          std::chrono::microseconds timeout = std::chrono::seconds(5),
                          GMainContext* context = nullptr) const {
    const auto microseconds = static_cast<guint64>(std::max(timeout, timeout.zero()).count());
    return gsignal_spy_wait(get(), wanted, microseconds, context);
  }

  void clear() { gsignal_spy_clear(get()); }
  void stop() { gsignal_spy_stop(get()); }

  // For the C API.
  [[nodiscard]] GsignalSpy* get() const noexcept { return spy_.get(); }
  explicit operator bool() const noexcept { return spy_ != nullptr; }

 private:
  template <typename T>
  T read(const GValue* arguments, unsigned index) const {
    const auto argument = internal::c_value_in<T>(&arguments[index]);
    return internal::passes_downcast<T>("gsig::Spy", signal_id_, downcasts_, index, argument)
               ? internal::from_c<T>(argument)
               : T();
  }

  template <std::size_t... indices>
  Emission read([[maybe_unused]] const GValue* arguments,
                std::index_sequence<indices...> /*all*/) const {
    return Emission{read<Parameters>(arguments, indices)...};
  }

  std::unique_ptr<GsignalSpy, void (*)(GsignalSpy*)> spy_{nullptr, gsignal_spy_unref};
  guint signal_id_ = 0;
  internal::Downcasts downcasts_ = 0;
};

}  // namespace gsig::inline v1
