// The instance and arguments of one emission, read once. They are held as GValues, which is what
// marshallers and hooks want, and a direct call takes the first word of each.
#pragma once

#include <glib-object.h>

#include <bit>
#include <cstdarg>
#include <utility>

#include "base/hot_path.hpp"
#include "marshal/call_plan.hpp"
#include "marshal/held_value.hpp"
#include "marshal/result.hpp"

namespace gsig {

// Who would have read the list in GLib. They differ in what they check and what they hold.
enum class Reader { value_table, va_marshaller };

// A view of the values: copies share them. A template argument kArity is the plan's, or kAnyArity.
class Arguments {
 public:
  // `values` holds, or has room for, the instance and each parameter.
  Arguments(const CallPlan& plan, GTypeInstance* instance, GValue* values)
      : plan_(plan), instance_(instance), values_(values) {}

  // Reads the parameters into the values after the first. On an error it logs, holds nothing and
  // returns false; as a va marshaller it checks nothing and cannot fail.
  template <Reader kReader, Arity kArity = kAnyArity>
  [[nodiscard]] bool collect(va_list& list);
  // Undoes collect().
  template <Arity kArity = kAnyArity>
  [[gnu::always_inline]] void release() {
    if (!plan_.holds_arguments)
      return;
    GValue* value = values_;
    for (const Parameter& parameter : parameters<kArity>())
      // A lone parameter must be the one that is held.
      if (++value; kArity == 1 || needs_release(parameter.kind))
        release(parameter, *value);
  }

  // Replaces collect() for a specialized signal that holds no arguments. It makes values that only
  // call() may see, since it leaves garbage above an int, as a C caller may.
  template <Arity kArity>
  [[gnu::always_inline]] void read_words(va_list& list) {
    for (std::size_t i = 0; i != kArity; ++i)
      values_[i + 1].data[0].v_uint64 = va_arg(list, Word);
  }

  // Steps over the parameters without touching them.
  static void skip(const CallPlan& plan, va_list& list);

  // Takes values as the program filled them. If their types or that of the result are not the
  // signal's, what happens is the marshaller's to decide, so nothing is called directly.
  void adopt(const GValue* result);

  [[nodiscard]] const CallPlan& plan() const { return plan_; }
  [[nodiscard]] GTypeInstance* instance() const { return instance_; }
  [[nodiscard]] bool allow_direct_calls() const { return plan_.direct && fit_the_plan_; }
  [[nodiscard]] const GValue* values() const { return values_; }
  [[nodiscard]] guint count() const { return plan_.parameters.size() + 1; }

  // Calls function(instance, parameters..., data), or with the two ends swapped.
  template <Arity kArity = kAnyArity>
  [[gnu::always_inline]] void call(GCallback function, gpointer data, bool swapped,
                                   GValue* result) const {
    gpointer first = instance_;
    if (swapped) [[unlikely]]
      std::swap(first, data);
    if constexpr (kArity != kAnyArity) {
      call_with_words(function, first, data, std::make_index_sequence<kArity>());
    } else {
      const Word returned = call_by_convention(function, first, data);
      if (result != nullptr)
        take_result(plan_.result.kind, *result, returned);
    }
  }

 private:
  template <Arity kArity>
  [[nodiscard]] std::span<const Parameter> parameters() const {
    return kArity == kAnyArity ? plan_.parameters : plan_.parameters.first(kArity);
  }

  template <std::size_t... kIndex>
  [[gnu::always_inline]] Word call_with_words(GCallback function, gpointer first, gpointer last,
                                              std::index_sequence<kIndex...> /*each*/) const {
    using Function = Word (*)(gpointer, decltype(word_of(values_[kIndex]))..., gpointer);
    return reinterpret_cast<Function>(function)(first, word_of(values_[kIndex + 1])..., last);
  }
  Word call_by_convention(GCallback function, gpointer first, gpointer last) const;
  Word call_with_floats(GCallback function, gpointer first, gpointer last) const;
  Word call_with_ffi(GCallback function, gpointer first, gpointer last) const;

  // An int leaves garbage in the upper half of its word.
  static Word narrowed(Kind kind, Word word) {
    const Word number = kind == Kind::enumeration ? static_cast<Word>(static_cast<gint>(word))
                                                  : static_cast<guint>(word);
    return kind < Kind::word ? number : word;
  }
  template <Arity kArity>
  static Word read_scalar(Kind kind, va_list& list);
  static void lend(const Parameter& parameter, GValue& value, gpointer argument);
  static void release(const Parameter& parameter, GValue& value);
  bool collect_pointer(const Parameter& parameter, GValue& value, gpointer argument);
  bool collect_misfit(const Parameter& parameter, GValue& value, gpointer argument);
  bool collect_through_table(const Parameter& parameter, GValue& value, va_list& list);
  // `error` is what the value table said of the parameter, or null.
  bool goes_on_after(const Parameter& parameter, gchar* error);

  const CallPlan& plan_;
  GTypeInstance* instance_;
  GValue* values_;
  bool fit_the_plan_ = true;
};

template <Arity kArity>
[[gnu::always_inline]] inline Word Arguments::read_scalar(Kind kind, va_list& list) {
  if (kArity != kAnyArity || kind <= Kind::word)
    return narrowed(kind, va_arg(list, Word));
  const double number = va_arg(list, double);
  return kind == Kind::double_float ? std::bit_cast<Word>(number)
                                    : std::bit_cast<guint32>(static_cast<float>(number));
}

template <Reader kReader, Arity kArity>
[[gnu::always_inline]] inline bool Arguments::collect(va_list& list) {
  GValue* value = values_;
  for (const Parameter& parameter : parameters<kArity>()) {
    ++value;
    if (!needs_release(parameter.kind))
      fill(*value, parameter.type, read_scalar<kArity>(parameter.kind, list));
    else if constexpr (kReader == Reader::va_marshaller)
      lend(parameter, *value, va_arg(list, gpointer));
    else if (kArity == kAnyArity && parameter.kind == Kind::other
                 ? !collect_through_table(parameter, *value, list)
                 : !collect_pointer(parameter, *value, va_arg(list, gpointer)))
      return false;
  }
  return true;
}

[[gnu::always_inline]] inline bool Arguments::collect_pointer(const Parameter& parameter,
                                                              GValue& value, gpointer argument) {
  if (GSIGNAL_SELDOM(!fits(parameter, argument)))
    return Arguments(*this).collect_misfit(parameter, value, argument);
  fill(value, parameter.type, word_of(argument));
  hold_in(value, parameter, parameter.held_by_value_table);
  return true;
}

[[gnu::always_inline]] inline void Arguments::release(const Parameter& parameter, GValue& value) {
  // A marshaller or a hook may have given the value another type.
  if (GSIGNAL_SELDOM(parameter.kind == Kind::other || value.g_type != parameter.type))
    g_value_unset(&value);
  else
    let_go_of(value, parameter);
}

}  // namespace gsig

// Declares `name`, room for the values of Arguments in the caller's stack frame.
#define GSIGNAL_STACK_VALUES(name, arity, plan)          \
  GValue name##_if_specialized[(arity) % kAnyArity + 1]; \
  GValue* const name =                                   \
      (arity) == kAnyArity ? g_newa(GValue, (plan).parameters.size() + 1) : name##_if_specialized
