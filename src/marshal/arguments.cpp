#include "marshal/arguments.hpp"

#include <gobject/gvaluecollector.h>

#include "host/log.hpp"
#include "host/references.hpp"

namespace gsig {
namespace {

[[gnu::always_inline]] inline gpointer hold(const ValueType& type, gpointer argument) {
  switch (type.kind) {
    case Kind::string:
      return g_strdup(static_cast<const gchar*>(argument));
    case Kind::boxed:
      return g_boxed_copy(type.type, argument);
    case Kind::object:
      host::ref(static_cast<GObject*>(argument));
      return argument;
    case Kind::param:
      host::ref(static_cast<GParamSpec*>(argument));
      return argument;
    default:
      return g_variant_ref_sink(static_cast<GVariant*>(argument));
  }
}

void let_go(const ValueType& type, gpointer held) {
  switch (type.kind) {
    case Kind::string:
      return g_free(held);
    case Kind::boxed:
      return g_boxed_free(type.type, held);
    case Kind::object:
      return host::unref(static_cast<GObject*>(held));
    case Kind::param:
      return host::unref(static_cast<GParamSpec*>(held));
    default:
      return g_variant_unref(static_cast<GVariant*>(held));
  }
}

[[gnu::always_inline]] inline void store(const ValueType& type, GValue& value, gpointer argument,
                                         bool held) {
  if (argument == nullptr)
    fill(value, type.type, 0);
  else if (held)
    fill(value, type.type, word_of(hold(type, argument)));
  else
    fill(value, type.type, word_of(argument), G_VALUE_NOCOPY_CONTENTS);
}

guint collect_flags(const ValueType& type) {
  return type.static_scope ? G_VALUE_NOCOPY_CONTENTS : 0;
}

// These two return the value table's complaint, or null.
[[gnu::noinline]] gchar* collect_through_table(const ValueType& type, GValue& value,
                                               va_list& list) {
  gchar* error = nullptr;
  value = {};
  G_VALUE_COLLECT_INIT(&value, type.type, list, collect_flags(type), &error);
  return error;
}

[[gnu::cold]] gchar* offer_to_table(const ValueType& type, GValue& value, gpointer argument) {
  GTypeCValue collected{};
  collected.v_pointer = argument;
  fill(value, type.type, 0);
  return g_type_value_table_peek(type.type)->collect_value(&value, 1, &collected,
                                                           collect_flags(type));
}

// Only instances are checked.
bool fits(const ValueType& type, gpointer argument) {
  if (argument == nullptr || (type.kind != Kind::object && type.kind != Kind::param))
    return true;
  if (G_TYPE_IS_FUNDAMENTAL(type.type))
    return G_TYPE_CHECK_INSTANCE_FUNDAMENTAL_TYPE(argument, type.type);
  return G_TYPE_CHECK_INSTANCE_TYPE(argument, type.type);
}

gchar* collect_pointer(const ValueType& type, GValue& value, gpointer argument) {
  if (!fits(type, argument)) [[unlikely]]
    return offer_to_table(type, value, argument);
  store(type, value, argument, type.kind >= Kind::object || !type.static_scope);
  return nullptr;
}

bool has_type(const GValue& value, const ValueType& type) {
  return value.g_type == type.type ||
         (type.kind != Kind::none && ValueType::of(value.g_type).kind == type.kind &&
          g_type_is_a(value.g_type, type.type));
}

}  // namespace

void Arguments::lend(const Parameter& parameter, GValue& value, gpointer argument) {
  store(parameter, value, argument, parameter.held_by_va_marshaller);
}

bool Arguments::collect_held(const Parameter& parameter, GValue& value, va_list& list) {
  gchar* error = parameter.kind == Kind::other
                     ? collect_through_table(parameter, value, list)
                     : collect_pointer(parameter, value, va_arg(list, gpointer));
  if (error == nullptr) [[likely]]
    return true;
  GSIGNAL_MISUSE("%s", error);
  g_free(error);
  release_first(&parameter - plan_.parameters.data());
  return false;
}

void Arguments::release_first(std::size_t count) {
  GValue* value = values_;
  for (const Parameter& parameter : plan_.parameters.first(count)) {
    ++value;
    if (!needs_release(parameter.kind))
      continue;
    if (parameter.kind == Kind::other || value->g_type != parameter.type) [[unlikely]]
      g_value_unset(value);
    else if (word_of(*value) != 0 && (value->data[1].v_uint & G_VALUE_NOCOPY_CONTENTS) == 0)
      let_go(parameter, value->data[0].v_pointer);
  }
}

void Arguments::skip(const CallPlan& plan, va_list& list) {
  for (const Parameter& parameter : plan.parameters) {
    if (parameter.kind == Kind::other)
      G_VALUE_COLLECT_SKIP(parameter.type, list);
    else
      read_plain(needs_release(parameter.kind) ? Kind::word : parameter.kind, list);
  }
}

void Arguments::adopt(const GValue* result) {
  if (plan_.returns_value())
    direct_ = direct_ && result != nullptr && has_type(*result, plan_.result);
  else
    direct_ = direct_ && (result == nullptr || result->g_type == G_TYPE_INVALID);
  const GValue* value = values_;
  for (const Parameter& parameter : plan_.parameters)
    direct_ = direct_ && has_type(*++value, parameter);
  reload();
}

void Arguments::load_registers() {
  const GValue* value = values_;
  for (const Parameter& parameter : plan_.parameters)
    registers_[parameter.word_register] = word_of(*++value);
}

Word Arguments::call_with_more(GCallback function, gpointer first, gpointer last) const {
  return plan_.convention == Convention::ffi ? call_with_ffi(function, first, last)
                                             : call_with_floats(function, first);
}

// A float travels in the low half of a double's register, in both directions.
Word Arguments::call_with_floats(GCallback function, gpointer first) const {
  std::array<double, kFloatRegisters> f{};
  double* next = f.data();
  const GValue* value = values_;
  for (const Parameter& parameter : plan_.parameters) {
    ++value;
    if (is_floating(parameter.kind))
      *next++ = std::bit_cast<double>(word_of(*value));
  }
  const auto call_returning = [&]<typename Result>(Result /*type*/) {
    using D = double;
    using Function = Result (*)(Word, Word, Word, Word, Word, Word, D, D, D, D, D, D, D, D);
    const auto& r = registers_;
    return std::bit_cast<Word>(
        reinterpret_cast<Function>(function)(word_of(first), r[1], r[2], r[3], r[4], r[5], f[0],
                                             f[1], f[2], f[3], f[4], f[5], f[6], f[7]));
  };
  return is_floating(plan_.result.kind) ? call_returning(double{}) : call_returning(Word{});
}

[[gnu::noinline]] Word Arguments::call_with_ffi(GCallback function, gpointer first,
                                                gpointer last) const {
  gpointer* locations = g_newa(gpointer, count() + 1);
  locations[0] = &first;
  for (guint i = 1; i < count(); ++i)
    locations[i] = &values_[i].data[0];
  locations[count()] = &last;
  Word returned = 0;
  ffi_call(plan_.cif, function, &returned, locations);
  return returned;
}

}  // namespace gsig
