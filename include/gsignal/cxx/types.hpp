// Which GTypes a C++ type can stand for.
//
// A structure or an enumeration stands for the GType of the same name, as GObject's conventions
// have it, unless GSIGNAL_DECLARE_TYPE says otherwise.
#pragma once

#include <glib-object.h>

#include <atomic>
#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>

namespace gsig::inline v1 {

// Specialized by GSIGNAL_DECLARE_TYPE.
template <typename T>
struct DeclaredType;

namespace internal {

template <typename T, typename... Choices>
concept OneOf = (std::is_same_v<T, Choices> || ...);

template <typename T>
concept OwnString = OneOf<T, std::string, std::string_view>;

template <typename T>
using Pointee = std::remove_cv_t<std::remove_pointer_t<T>>;

template <typename T>
std::string type_name() {
  if constexpr (std::is_same_v<T, std::string>) {
    return "std::string";
  } else if constexpr (std::is_same_v<T, std::string_view>) {
    return "std::string_view";
  } else {
    // GCC ends this with "[with T = NAME; ...]" and Clang with "[T = NAME]".
    std::string_view text = __PRETTY_FUNCTION__;
    text.remove_prefix(text.find("T = ") + 4);
    std::string name(text.substr(0, text.find_first_of(";]")));
    // C's `struct _GObject` is known to its users as GObject.
    const std::size_t start = name.starts_with("const ") ? 6 : 0;
    return name[start] == '_' ? name.erase(start, 1) : name;
  }
}

// G_TYPE_INVALID if T is not declared and no type of its name has been registered yet.
template <typename T>
GType named_type() {
  if constexpr (requires { DeclaredType<T>::get(); }) {
    return DeclaredType<T>::get();
  } else {
    static std::atomic<GType> found{G_TYPE_INVALID};
    if (found == G_TYPE_INVALID) {
      const std::string name = type_name<T>();
      found = g_type_from_name(name.substr(name.rfind(':') + 1).c_str());
    }
    return found;
  }
}

// The GType that a new signal gets for T, or G_TYPE_INVALID.
template <typename T>
GType natural_type() {
  if constexpr (std::is_void_v<T>)
    return G_TYPE_NONE;
  else if constexpr (OneOf<T, bool>)
    return G_TYPE_BOOLEAN;
  else if constexpr (OneOf<T, char, signed char>)
    return G_TYPE_CHAR;
  else if constexpr (OneOf<T, unsigned char>)
    return G_TYPE_UCHAR;
  else if constexpr (OneOf<T, int>)
    return G_TYPE_INT;
  else if constexpr (OneOf<T, unsigned>)
    return G_TYPE_UINT;
  else if constexpr (OneOf<T, gint64, long long>)
    return G_TYPE_INT64;
  else if constexpr (OneOf<T, guint64, unsigned long long>)
    return G_TYPE_UINT64;
  else if constexpr (OneOf<T, long>)
    return G_TYPE_LONG;
  else if constexpr (OneOf<T, unsigned long>)
    return G_TYPE_ULONG;
  else if constexpr (OneOf<T, float>)
    return G_TYPE_FLOAT;
  else if constexpr (OneOf<T, double>)
    return G_TYPE_DOUBLE;
  else if constexpr (OwnString<T> || OneOf<T, char*, const char*>)
    return G_TYPE_STRING;
  else if constexpr (OneOf<T, char**, char* const*, const char**, const char* const*>)
    return G_TYPE_STRV;
  else if constexpr (std::is_enum_v<T>)
    return named_type<T>();
  else if constexpr (std::is_class_v<Pointee<T>> || std::is_union_v<Pointee<T>>)
    return named_type<Pointee<T>>();
  else
    return G_TYPE_POINTER;
}

// Whether the arithmetic type or enumeration T is a C type of the values of `type`.
template <typename T>
bool number_fits(GType type) {
  const GType fundamental = G_TYPE_FUNDAMENTAL(type);
  if constexpr (std::is_enum_v<T>)
    return type == G_TYPE_INT || type == G_TYPE_UINT || type == natural_type<T>();
  else if constexpr (OneOf<T, int>)
    return fundamental == G_TYPE_INT || fundamental == G_TYPE_BOOLEAN || fundamental == G_TYPE_ENUM;
  else if constexpr (OneOf<T, unsigned>)
    return fundamental == G_TYPE_UINT || fundamental == G_TYPE_FLAGS;
  else
    return fundamental == natural_type<T>() || (OneOf<T, long> && fundamental == G_TYPE_LONG) ||
           (OneOf<T, unsigned long> && fundamental == G_TYPE_ULONG) ||
           (OneOf<T, GType> && type == G_TYPE_GTYPE);
}

inline bool is_plain_pointer(GType type) {
  return G_TYPE_FUNDAMENTAL(type) == G_TYPE_POINTER && type != G_TYPE_GTYPE;
}

inline bool is_any_pointer(GType type) {
  const GTypeValueTable* table = g_type_value_table_peek(type);
  return type != G_TYPE_GTYPE && table != nullptr && table->collect_format[0] == 'p';
}

// Who makes the value: a subclass may be given where its parent is expected, not the reverse.
enum class Flow { from_signal, to_signal };

template <typename T>
bool fits(GType type, Flow flow) {
  if constexpr (std::is_void_v<T>) {
    return type == G_TYPE_NONE;
  } else if constexpr (OwnString<T>) {
    return G_TYPE_FUNDAMENTAL(type) == G_TYPE_STRING;
  } else if constexpr (std::is_null_pointer_v<T> || std::is_void_v<Pointee<T>>) {
    return is_any_pointer(type);
  } else if constexpr (std::is_pointer_v<T>) {
    const GType own = natural_type<T>();
    return is_plain_pointer(type) ||
           (own != G_TYPE_INVALID && own != G_TYPE_POINTER &&
            (flow == Flow::from_signal ? g_type_is_a(type, own) : g_type_is_a(own, type)));
  } else {
    return number_fits<T>(type);
  }
}

template <typename T>
concept StructPointer = std::is_pointer_v<T> && std::is_class_v<Pointee<T>>;

// Whether some instances of `type` may be a T, though not all are. A class that has not been
// registered yet may turn out to be any.
template <typename T>
bool may_downcast(GType type) {
  if constexpr (StructPointer<T>) {
    if (!G_TYPE_IS_INSTANTIATABLE(type) && !G_TYPE_IS_INTERFACE(type))
      return false;
    const GType own = natural_type<T>();
    return own == G_TYPE_INVALID || g_type_is_a(own, type) ||
           (G_TYPE_IS_INTERFACE(own) && g_type_is_a(type, G_TYPE_OBJECT)) ||
           (G_TYPE_IS_INTERFACE(type) && g_type_is_a(own, G_TYPE_OBJECT));
  } else {
    return false;
  }
}

}  // namespace internal
}  // namespace gsig::inline v1

// Says that the structure or enumeration `Type` has the GType `expression`. Use it at global scope,
// before the first use of the type in a signature.
#define GSIGNAL_DECLARE_TYPE(Type, expression)  \
  template <>                                   \
  struct gsig::DeclaredType<Type> {             \
    static GType get() { return (expression); } \
  }

// GLib's own, which may not have been registered yet or have another name.
GSIGNAL_DECLARE_TYPE(GObject, G_TYPE_OBJECT);
GSIGNAL_DECLARE_TYPE(GParamSpec, G_TYPE_PARAM);
GSIGNAL_DECLARE_TYPE(GVariant, G_TYPE_VARIANT);
GSIGNAL_DECLARE_TYPE(GValue, G_TYPE_VALUE);
GSIGNAL_DECLARE_TYPE(GError, G_TYPE_ERROR);
GSIGNAL_DECLARE_TYPE(GBytes, G_TYPE_BYTES);
