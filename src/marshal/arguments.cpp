#include "marshal/arguments.hpp"

#include <gobject/gvaluecollector.h>

#include "host/log.hpp"

namespace gsig {
namespace {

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

// A subtype may have a value table of its own, and then its first word means something else.
bool has_type(const GValue& value, const ValueType& type) {
  return value.g_type == type.type ||
         (g_type_is_a(value.g_type, type.type) && ValueType::of(value.g_type).kind == type.kind);
}

}  // namespace

void Arguments::lend(const Parameter& parameter, GValue& value, gpointer argument) {
  fill(value, parameter.type, word_of(argument));
  hold_in(value, parameter, parameter.held_by_va_marshaller);
}

// Only the value table knows the words in which to complain, so it is shown the argument.
[[gnu::cold, gnu::noinline]] bool Arguments::collect_misfit(const Parameter& parameter,
                                                            GValue& value, gpointer argument) {
  return goes_on_after(parameter, offer_to_table(parameter, value, argument));
}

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
  // The value that failed is left alone, since its state is unknown.
  for (std::size_t count = &parameter - plan_.parameters.data(); count > 0; --count)
    g_value_unset(&values_[count]);
  return false;
}

void Arguments::skip(const CallPlan& plan, va_list& list) {
  for (const Parameter& parameter : plan.parameters) {
    if (parameter.kind == Kind::other)
      G_VALUE_COLLECT_SKIP(parameter.type, list);  // NOLINT(bugprone-branch-clone): in GLib
    else
      read_scalar<kAnyArity>(needs_release(parameter.kind) ? Kind::word : parameter.kind, list);
  }
}

void Arguments::adopt(const GValue* result) {
  // A marshaller of the program's may ignore values, which can then be anything.
  if (!plan_.direct)
    return;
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
