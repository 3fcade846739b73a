#include "observe/collectors/values.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "observe/capture/peek.hpp"
#include "observe/capture/types.hpp"

namespace gsig::observe::collectors {
namespace values {
namespace {

using Data = std::remove_extent_t<decltype(GValue::data)>;

constexpr std::size_t kLongest = record::ValueText{}.size();
constexpr std::string_view kCut = "...";

record::ValueText fitted(std::string text) {
  if (text.size() > kLongest) {
    std::size_t end = kLongest - kCut.size();
    // A character of UTF-8 has up to three bytes that continue it.
    for (int step = 0; step < 3 && (static_cast<unsigned char>(text[end]) & 0xc0) == 0x80; ++step) {
      --end;
    }
    text.replace(end, std::string::npos, kCut);
  }
  record::ValueText fixed{};
  text.copy(fixed.data(), fixed.size());
  return fixed;
}

// Not printf(), whose decimal point follows the program's locale.
template <typename Number, typename... Base>
std::string digits(Number number, Base... base) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number, base...).ptr};
}

std::string address_text(std::uintptr_t address) { return "0x" + digits(address, 16); }

std::string unreadable(std::uintptr_t address) {
  return "<unreadable " + address_text(address) + ">";
}

std::string quoted(std::uintptr_t address) {
  using Block = std::array<char, kLongest>;  // One that is aligned lies within a page.
  std::string text = "\"";
  for (std::uintptr_t next = address; text.size() <= kLongest;) {
    const std::size_t offset = next % sizeof(Block);
    const std::optional<Block> block = peek<Block>(next - offset);
    if (!block)
      return unreadable(address);
    for (const char character : std::span{*block}.subspan(offset)) {
      if (character == '\0')
        return text + '"';
      if (character == '"' || character == '\\')
        text += '\\';
      text += character;
    }
    next += sizeof(Block) - offset;
  }
  return text;
}

std::string enum_text(GType type, gint number) {
  auto* known = static_cast<GEnumClass*>(g_type_class_peek(type));
  const GEnumValue* value = known != nullptr ? g_enum_get_value(known, number) : nullptr;
  return value != nullptr ? value->value_name : digits(number);
}

std::string flags_text(GType type, guint bits) {
  auto* known = static_cast<GFlagsClass*>(g_type_class_peek(type));
  std::string text;
  while (known != nullptr && bits != 0) {
    const GFlagsValue* flag = g_flags_get_first_value(known, bits);
    if (flag == nullptr)
      break;
    text.append(text.empty() ? "" : "|")
        .append(flag->value_nick != nullptr ? flag->value_nick : "");
    bits &= ~flag->value;
  }
  if (bits != 0)
    text.append(text.empty() ? "" : "|").append(address_text(bits));
  return text.empty() ? "0" : text;
}

// Reading a container may serialize it, which frees its children and so runs their notifiers.
std::string variant_text(GVariant* variant) {
  if (g_variant_is_container(variant) != FALSE)
    return std::string{"GVariant "} + g_variant_get_type_string(variant);
  if (g_variant_is_of_type(variant, G_VARIANT_TYPE_STRING) != FALSE)
    return "GVariant " + quoted(word(g_variant_get_string(variant, nullptr)));
  const std::unique_ptr<char, decltype(&g_free)> text{g_variant_print(variant, FALSE), g_free};
  return std::string{"GVariant "} + text.get();
}

GType plain(GType type) { return type & ~G_SIGNAL_TYPE_STATIC_SCOPE; }

// The next argument, as a GValue would hold it. Nothing if its size is unknown.
std::optional<Data> take(GType type, va_list& list) {
  const GTypeValueTable* table = g_type_value_table_peek(type);
  if (table == nullptr || table->collect_format == nullptr)
    return std::nullopt;
  Data data{};
  for (const char format : std::string_view{table->collect_format}) {
    if (format == 'i')
      data.v_int = va_arg(list, gint);
    else if (format == 'l')
      data.v_long = va_arg(list, glong);
    else if (format == 'q')
      data.v_int64 = va_arg(list, gint64);
    else if (format == 'd')
      data.v_double = va_arg(list, gdouble);
    else
      data.v_pointer = va_arg(list, gpointer);
  }
  const GType fundamental = G_TYPE_FUNDAMENTAL(type);
  if (fundamental == G_TYPE_FLOAT)
    data.v_float = static_cast<gfloat>(data.v_double);
  else if (fundamental == G_TYPE_ENUM || fundamental == G_TYPE_FLAGS)
    data.v_long = data.v_int;
  return data;
}

// What the emitter's variable holds.
std::optional<Data> load(GType type, std::uintptr_t address) {
  const auto into = [&]<typename Stored, typename Member>(Member Data::*member,
                                                          Stored) -> std::optional<Data> {
    const std::optional<Stored> stored = peek<Stored>(address);
    Data data{};
    data.*member = stored.value_or(Stored{});
    return stored ? std::optional{data} : std::nullopt;
  };
  switch (G_TYPE_FUNDAMENTAL(type)) {
    case G_TYPE_CHAR:
    case G_TYPE_UCHAR:
      return into(&Data::v_uint, guchar{});
    case G_TYPE_BOOLEAN:
    case G_TYPE_INT:
    case G_TYPE_UINT:
    case G_TYPE_FLOAT:
      return into(&Data::v_int, gint{});
    case G_TYPE_ENUM:
    case G_TYPE_FLAGS:
      return into(&Data::v_long, gint{});
    case G_TYPE_INT64:
    case G_TYPE_UINT64:
    case G_TYPE_DOUBLE:
      return into(&Data::v_int64, gint64{});
    default:
      return into(&Data::v_long, glong{});
  }
}

std::optional<Data> data_of(const GValue* value) {
  const std::optional<GValue> copy = peek<GValue>(word(value));
  return copy ? std::optional{copy->data[0]} : std::nullopt;
}

// Nothing for a type that is held by pointer.
std::optional<std::string> number_text(GType type, Data data) {
  switch (G_TYPE_FUNDAMENTAL(type)) {
    case G_TYPE_BOOLEAN:
      return data.v_int != 0 ? "TRUE" : "FALSE";
    case G_TYPE_CHAR:
      return digits(static_cast<gint8>(data.v_int));
    case G_TYPE_UCHAR:
      return digits(static_cast<guint8>(data.v_uint));
    case G_TYPE_INT:
      return digits(data.v_int);
    case G_TYPE_UINT:
      return digits(data.v_uint);
    case G_TYPE_LONG:
      return digits(data.v_long);
    case G_TYPE_ULONG:
      return digits(data.v_ulong);
    case G_TYPE_INT64:
      return digits(data.v_int64);
    case G_TYPE_UINT64:
      return digits(data.v_uint64);
    case G_TYPE_FLOAT:
      return digits(data.v_float);
    case G_TYPE_DOUBLE:
      return digits(data.v_double);
    case G_TYPE_ENUM:
      return enum_text(type, static_cast<gint>(data.v_long));
    case G_TYPE_FLAGS:
      return flags_text(type, static_cast<guint>(data.v_ulong));
    default:
      return std::nullopt;
  }
}

// A copy of an emission's variadic arguments, which leaves the emission's own unread.
struct ListCopy {
  explicit ListCopy(va_list& original) { va_copy(list, original); }
  ListCopy(const ListCopy&) = delete;
  ListCopy& operator=(const ListCopy&) = delete;
  ~ListCopy() { va_end(list); }

  va_list list;
};

}  // namespace
}  // namespace values

std::vector<record::ValueText> Values::arguments(const EmissionDescription& emission,
                                                 bool is_heard) {
  const ErrnoGuard errno_guard;
  const GSignalQuery signal = query_signal(emission.signal_id);
  std::optional<values::ListCopy> rest;
  if (emission.arguments != nullptr)
    rest.emplace(*emission.arguments);
  std::vector<record::ValueText> texts;
  for (const GType declared : std::span{signal.param_types, signal.n_params}) {
    const GType type = values::plain(declared);
    const std::optional<Data> data =
        rest ? values::take(type, rest->list) : values::data_of(emission.values + 1 + texts.size());
    texts.push_back(values::fitted(data ? text_of(type, *data, is_heard) : "..."));
    if (!data)
      break;
  }
  return texts;
}

std::optional<record::ValueText> Values::result(const EmissionDescription& emission) {
  const GSignalQuery signal = query_signal(emission.signal_id);
  const GType type = values::plain(signal.return_type);
  if (type == G_TYPE_NONE)
    return std::nullopt;
  const ErrnoGuard errno_guard;
  std::optional<Data> data;
  if (emission.arguments == nullptr) {
    data = values::data_of(emission.result);
  } else {
    values::ListCopy rest{*emission.arguments};
    for (const GType declared : std::span{signal.param_types, signal.n_params}) {
      if (!values::take(values::plain(declared), rest.list))
        return std::nullopt;
    }
    data = values::load(type, word(va_arg(rest.list, gpointer)));
  }
  return data ? std::optional{values::fitted(text_of(type, *data, false))} : std::nullopt;
}

std::string Values::text_of(GType type, Data data, bool is_heard) {
  if (std::optional<std::string> number = values::number_text(type, data))
    return *std::move(number);
  const std::uintptr_t address = word(data.v_pointer);
  const GType fundamental = G_TYPE_FUNDAMENTAL(type);
  if (address == 0)
    return "NULL";
  if (fundamental == G_TYPE_STRING)
    return values::quoted(address);
  if (fundamental == G_TYPE_VARIANT && is_heard)
    return values::variant_text(static_cast<GVariant*>(data.v_pointer));
  if (fundamental == G_TYPE_INTERFACE || G_TYPE_IS_INSTANTIATABLE(type))
    return instance_text(address);
  return (type != G_TYPE_POINTER ? g_type_name(type) + std::string{" "} : "") +
         values::address_text(address);
}

std::string Values::instance_text(std::uintptr_t address) {
  const GType type = type_at(address);
  if (type == 0)
    return values::unreadable(address);
  const std::string name = g_type_name(type) + std::string{" "};
  const std::optional<GParamSpec> property =
      G_TYPE_IS_PARAM(type) ? peek<GParamSpec>(address) : std::nullopt;
  return name + (property ? values::quoted(word(property->name)) : values::address_text(address));
}

GType Values::type_at(std::uintptr_t address) {
  const Runtime::Lock lock{runtime_};
  return runtime_.probe.type_at(address);
}

}  // namespace gsig::observe::collectors
