#include "marshal/result.hpp"

#include <gobject/gvaluecollector.h>

#include <cstring>

#include "host/log.hpp"

namespace gsig {
namespace {

template <typename T>
T* pointer_from(Word word) {
  return reinterpret_cast<T*>(
      static_cast<std::uintptr_t>(word));  // NOLINT(performance-no-int-to-ptr)
}

template <typename T>
void copy_to(gpointer location, const GValue& value) {
  std::memcpy(location, &value.data[0], sizeof(T));
}

void report(gchar* error) {
  GSIGNAL_MISUSE("%s", error);
  g_free(error);
}

// Only the value table knows the words in which to complain.
[[gnu::cold]] void report_null_location(const GValue& value) {
  GTypeCValue location{};
  report(g_type_value_table_peek(value.g_type)->lcopy_value(&value, 1, &location, 0));
}

[[gnu::noinline]] void deliver_through_table(GValue& value, va_list& list) {
  gchar* error = nullptr;
  G_VALUE_LCOPY(&value, list, 0, &error);
  // After an error the value's state is unknown, so it is left alone.
  if (error != nullptr)
    report(error);
  else
    g_value_unset(&value);
}

}  // namespace

[[gnu::noinline]] void take_any_result(Kind kind, GValue& value, Word returned) {
  guint64& word = value.data[0].v_uint64;
  switch (kind) {
    case Kind::signed_char:
      word = static_cast<guint>(static_cast<gint8>(returned));
      break;
    case Kind::unsigned_char:
      word = static_cast<guint8>(returned);
      break;
    case Kind::integer:
    case Kind::flags:
    case Kind::single_float:
      word = static_cast<guint>(returned);
      break;
    case Kind::enumeration:
      word = static_cast<gint>(returned);
      break;
    case Kind::word:
    case Kind::double_float:
      word = returned;
      break;
    case Kind::string:
      g_value_take_string(&value, pointer_from<gchar>(returned));
      break;
    case Kind::boxed:
      g_value_take_boxed(&value, pointer_from<void>(returned));
      break;
    case Kind::object:
      g_value_take_object(&value, pointer_from<GObject>(returned));
      break;
    case Kind::param:
      g_value_take_param(&value, pointer_from<GParamSpec>(returned));
      break;
    case Kind::variant:
      g_value_take_variant(&value, pointer_from<GVariant>(returned));
      break;
    case Kind::boolean:
    case Kind::none:
    case Kind::other:
      break;
  }
}

void deliver_result(const ValueType& type, GValue& value, va_list& list) {
  if (needs_release(type.kind))
    return deliver_through_table(value, list);
  gpointer location = va_arg(list, gpointer);
  if (location == nullptr) [[unlikely]]
    report_null_location(value);
  else if (type.kind == Kind::word || type.kind == Kind::double_float)
    copy_to<Word>(location, value);
  else if (type.kind > Kind::unsigned_char)
    copy_to<gint>(location, value);
  else
    copy_to<gint8>(location, value);
}

}  // namespace gsig
