#include "marshal/arguments.hpp"

#include <gobject/gvaluecollector.h>

#include <array>
#include <atomic>

#include "base/hash.hpp"
#include "host/log.hpp"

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

[[gnu::always_inline]] inline void let_go(const ValueType& type, gpointer held) {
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

// Returns the value table's complaint, or null.
[[gnu::cold]] gchar* offer_to_table(const ValueType& type, GValue& value, gpointer argument) {
  GTypeCValue collected{};
  collected.v_pointer = argument;
  fill(value, type.type, 0);
  return g_type_value_table_peek(type.type)->collect_value(&value, 1, &collected,
                                                           collect_flags(type));
}

// Only instances are checked.
[[gnu::always_inline]] inline bool fits(const ValueType& type, gpointer argument) {
  if (argument == nullptr || (type.kind != Kind::object && type.kind != Kind::param))
    return true;
  if (G_TYPE_IS_FUNDAMENTAL(type.type))
    return G_TYPE_CHECK_INSTANCE_FUNDAMENTAL_TYPE(argument, type.type);
  return G_TYPE_CHECK_INSTANCE_TYPE(argument, type.type);
}

// G_IS_PARAM_SPEC(), remembered for the first type to reach each slot.
[[gnu::always_inline]] inline bool is_param_spec(GTypeInstance* instance) {
  static constinit std::array<std::atomic<GType>, 256> known{};
  if (instance == nullptr || instance->g_class == nullptr) [[unlikely]]
    return false;
  const GType type = G_TYPE_FROM_INSTANCE(instance);
  std::atomic<GType>& slot = known[hash_word(type) >> 56];
  const GType seen = slot.load(std::memory_order_relaxed);
  if (seen == type) [[likely]]
    return type != G_TYPE_INVALID;
  const bool is_one = G_IS_PARAM_SPEC(instance);
  if (is_one && seen == G_TYPE_INVALID)
    slot.store(type, std::memory_order_relaxed);
  return is_one;
}

// Whether store() would run no user code.
[[gnu::always_inline]] inline bool is_quiet(const ValueType& type, gpointer argument) {
  if (argument == nullptr)
    return true;
  if (type.kind == Kind::boxed)
    return type.static_scope;
  return fits(type, argument) &&
         (type.kind != Kind::object || host::is_quiet_to_ref(static_cast<GObject*>(argument)));
}

bool is_held_by_table(const ValueType& type) {
  return type.kind >= Kind::object || !type.static_scope;
}

bool has_type(const GValue& value, const ValueType& type) {
  return value.g_type == type.type ||
         (g_type_is_a(value.g_type, type.type) && ValueType::of(value.g_type).kind == type.kind);
}

}  // namespace

void Arguments::lend(const Parameter& parameter, GValue& value, gpointer argument) {
  store(parameter, value, argument, parameter.held_by_va_marshaller);
}

bool Arguments::collect_pointer(const Parameter& parameter, GValue& value, gpointer argument) {
  if (fits(parameter, argument)) [[likely]] {
    store(parameter, value, argument, is_held_by_table(parameter));
    return true;
  }
  return goes_on_after(parameter, offer_to_table(parameter, value, argument));
}

// A short signal has no result, so nothing is read after its parameters, and a copy of the list
// will do.
template <Arity kArity>
bool Arguments::hold_quietly(const Parameter* parameters, GValue* values, va_list& list) {
  va_list copy;
  va_copy(copy, list);
  for (std::size_t i = 0; i != kArity; ++i)
    fill(values[i + 1], parameters[i].type, read_plain<kArity>(parameters[i].kind, copy));
  va_end(copy);

  const auto pointer = [&](std::size_t i) { return values[i + 1].data[0].v_pointer; };
  if (kArity == 1 && parameters[0].type == G_TYPE_PARAM) [[likely]] {  // As for `notify`.
    if (!is_param_spec(static_cast<GTypeInstance*>(pointer(0))))
      return false;
    host::ref(static_cast<GParamSpec*>(pointer(0)));
    return true;
  }
  for (std::size_t i = 0; i != kArity; ++i)
    if (needs_release(parameters[i].kind) && !is_quiet(parameters[i], pointer(i)))
      return false;
  for (std::size_t i = 0; i != kArity; ++i)
    if (needs_release(parameters[i].kind))
      store(parameters[i], values[i + 1], pointer(i), is_held_by_table(parameters[i]));
  return true;
}
template bool Arguments::hold_quietly<0>(const Parameter*, GValue*, va_list&);
template bool Arguments::hold_quietly<1>(const Parameter*, GValue*, va_list&);
template bool Arguments::hold_quietly<2>(const Parameter*, GValue*, va_list&);
template bool Arguments::hold_quietly<3>(const Parameter*, GValue*, va_list&);

bool Arguments::collect_through_table(const Parameter& parameter, GValue& value, va_list& list) {
  gchar* error = nullptr;
  value = {};
  G_VALUE_COLLECT_INIT(&value, parameter.type, list, collect_flags(parameter), &error);
  return goes_on_after(parameter, error);
}

[[gnu::noinline]] bool Arguments::goes_on_after(const Parameter& parameter, gchar* error) {
  if (error == nullptr)
    return true;
  GSIGNAL_MISUSE("%s", error);
  g_free(error);
  for (std::size_t count = &parameter - plan_.parameters.data(); count > 0; --count)
    g_value_unset(&values_[count]);
  return false;
}

void Arguments::release(const Parameter& parameter, GValue& value) {
  if (parameter.kind == Kind::other || value.g_type != parameter.type) [[unlikely]]
    g_value_unset(&value);
  else if (word_of(value) != 0 && (value.data[1].v_uint & G_VALUE_NOCOPY_CONTENTS) == 0)
    let_go(parameter, value.data[0].v_pointer);
}

void Arguments::skip(const CallPlan& plan, va_list& list) {
  for (const Parameter& parameter : plan.parameters) {
    if (parameter.kind == Kind::other)
      G_VALUE_COLLECT_SKIP(parameter.type, list);  // NOLINT(bugprone-branch-clone): in GLib
    else
      read_plain<kAnyArity>(needs_release(parameter.kind) ? Kind::word : parameter.kind, list);
  }
}

void Arguments::adopt(const GValue* result) {
  if (plan_.returns_value())
    fit_the_plan_ = result != nullptr && has_type(*result, plan_.result);
  else
    fit_the_plan_ = result == nullptr || result->g_type == G_TYPE_INVALID;
  const GValue* value = values_;
  for (const Parameter& parameter : plan_.parameters)
    fit_the_plan_ = fit_the_plan_ && has_type(*++value, parameter);
}

// Every branch is a tail call.
[[gnu::noinline]] Word Arguments::call_by_convention(GCallback function, gpointer first,
                                                     gpointer last) const {
  if (plan_.convention == Convention::words_and_floats)
    return call_with_floats(function, first, last);
  if (plan_.convention == Convention::ffi)
    return call_with_ffi(function, first, last);
  const auto call = [&](auto each)
                        GSIGNAL_INLINE { return call_with_words(function, first, last, each); };
  const std::size_t count = plan_.parameters.size();
  if (count < 2)
    return count == 0 ? call(std::index_sequence<>()) : call(std::index_sequence<0>());
  if (count < 4)
    return count == 2 ? call(std::index_sequence<0, 1>()) : call(std::index_sequence<0, 1, 2>());
  return call(std::make_index_sequence<kWordRegisters - 2>());
}

// A C function ignores the registers that it has no parameter for, so one type serves for all. A
// float travels in the low half of a double's register, in both directions.
[[gnu::noinline]] Word Arguments::call_with_floats(GCallback function, gpointer first,
                                                   gpointer last) const {
  const auto w = [&](std::size_t i) {
    return i < plan_.word_count ? word_of(values_[plan_.word_sources[i]]) : word_of(last);
  };
  const auto f = [&](std::size_t i) {
    return std::bit_cast<double>(word_of(values_[plan_.float_sources[i]]));
  };
  const auto call_returning = [&]<typename Result>(Result /*type*/) {
    // The registers are the same for a variadic call, which also suits a variadic handler.
    using Function = Result (*)(gpointer, ...);
    return std::bit_cast<Word>(reinterpret_cast<Function>(function)(first, w(0), w(1), w(2), w(3),
                                                                    word_of(last), f(0), f(1), f(2),
                                                                    f(3), f(4), f(5), f(6), f(7)));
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
