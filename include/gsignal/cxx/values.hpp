// How a C++ value crosses into C and back.
#pragma once

#include <glib-object.h>

#include <string>
#include <string_view>
#include <type_traits>

#include <gsignal/cxx/types.hpp>

namespace gsig::inline v1::internal {

template <typename T>
concept Passable = OwnString<T> || std::is_pointer_v<T> || std::is_null_pointer_v<T> ||
                   (std::is_enum_v<T> && sizeof(T) <= sizeof(gint)) ||
                   OneOf<T, bool, char, signed char, unsigned char, int, unsigned, long,
                         unsigned long, long long, unsigned long long, float, double>;

// The type in which C passes a T.
template <typename T>
using CType = std::conditional_t<
    std::is_same_v<T, bool> || std::is_enum_v<T>, gint,
    std::conditional_t<OwnString<T>, const char*,
                       std::conditional_t<std::is_null_pointer_v<T>, gpointer, T>>>;

// An argument for a handler. A null string becomes an empty one unless T is a pointer.
template <typename T>
T from_c(CType<T> value) {
  if constexpr (OwnString<T>)
    return value != nullptr ? T(value) : T();
  else
    return static_cast<T>(value);
}

// An argument for an emission, valid as long as `value`.
template <typename T>
CType<T> to_c(const T& value) {
  if constexpr (std::is_same_v<T, std::string>)
    return value.c_str();
  else
    return static_cast<CType<T>>(value);
}

// What holds an argument during an emission. A view has no terminating zero, so it is copied.
template <typename T>
using Held = std::conditional_t<std::is_same_v<T, std::string_view>, std::string, const T&>;

// A handler's result. The signal takes it over, so a string that is not the handler's to give is
// copied.
template <typename T>
CType<T> give_result(const T& value) {
  if constexpr (OwnString<T>)
    return g_strndup(value.empty() ? "" : value.data(), value.size());
  else if constexpr (std::is_same_v<T, const char*>)
    return g_strdup(value);
  else
    return to_c(value);
}

// An emission's result, which the emitter owns.
template <typename T>
T take_result(CType<T> value) {
  static_assert(!OneOf<T, const char*, std::string_view>,
                "an emission returns a string that the caller owns: use std::string or char*");
  if constexpr (std::is_same_v<T, std::string>) {
    g_autofree char* owned = const_cast<char*>(value);
    return from_c<T>(owned);
  } else {
    return from_c<T>(value);
  }
}

}  // namespace gsig::inline v1::internal
