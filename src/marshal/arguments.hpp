// The instance and arguments of one emission, read once and held in two forms at the same time: as
// GValues for marshallers and hooks, and as register contents for direct calls.
#pragma once

#include <glib-object.h>

#include <array>
#include <bit>
#include <cstdarg>

#include "marshal/call_plan.hpp"
#include "marshal/result.hpp"

namespace gsig {

// Who would have read the list in GLib. They differ in what they check and what they hold.
enum class Reader { value_table, va_marshaller };

class Arguments {
 public:
  // `values` holds, or has room for, the instance and each parameter.
  Arguments(const CallPlan& plan, GTypeInstance* instance, GValue* values)
      : plan_(plan),
        instance_(instance),
        values_(values),
        direct_(plan.direct),
        last_register_(&registers_[plan.data_register]) {}
  Arguments(const Arguments&) = delete;
  Arguments& operator=(const Arguments&) = delete;

  // Reads the parameters into the values after the first. On an error it logs, holds nothing and
  // returns false; as a va marshaller it checks nothing and cannot fail.
  template <Reader kReader>
  [[nodiscard]] bool collect(va_list& list);
  // Undoes collect().
  void release() {
    if (plan_.holds_arguments)
      release_first(plan_.parameters.size());
  }
  // Steps over the parameters without touching them.
  static void skip(const CallPlan& plan, va_list& list);

  // Takes values as the program filled them. If their types or that of the result are not the
  // signal's, what happens is the marshaller's to decide, so nothing is called directly.
  void adopt(const GValue* result);
  // A marshaller or a hook may have changed the values.
  void reload() {
    if (direct_)
      load_registers();
  }

  [[nodiscard]] const CallPlan& plan() const { return plan_; }
  [[nodiscard]] GTypeInstance* instance() const { return instance_; }
  [[nodiscard]] bool allow_direct_calls() const { return direct_; }
  [[nodiscard]] const GValue* values() const { return values_; }
  [[nodiscard]] guint count() const { return plan_.parameters.size() + 1; }

  // Whether call_returning_nothing() will do.
  [[nodiscard]] bool allow_short_calls() const {
    return direct_ && plan_.convention == Convention::words && !plan_.returns_value();
  }

  // Both call function(instance, parameters..., data), or with the two ends swapped.
  [[gnu::always_inline]] void call(GCallback function, gpointer data, bool swapped,
                                   GValue* result) {
    gpointer first = place_ends(data, swapped);
    const Word returned = plan_.convention == Convention::words
                              ? call_with_words(function, word_of(first))
                              : call_with_more(function, first, swapped ? instance_ : data);
    if (result != nullptr)
      take_result(plan_.result.kind, *result, returned);
  }
  [[gnu::always_inline]] void call_returning_nothing(GCallback function, gpointer data,
                                                     bool swapped) {
    call_with_words(function, word_of(place_ends(data, swapped)));
  }

  // For Shape::plain, when nobody will look at the values. An int may bring garbage into the upper
  // half of its register, as the calling conventions allow.
  [[gnu::always_inline]] void load_registers(va_list& list) {
    for (Word* word = &registers_[1]; word != last_register_; ++word)
      *word = va_arg(list, Word);
  }

 private:
  // Puts the last argument in its register, and returns the first.
  [[gnu::always_inline]] gpointer place_ends(gpointer data, bool swapped) {
    *last_register_ = word_of(swapped ? instance_ : data);
    return swapped ? data : instance_;
  }

  // A C function ignores the registers that it has no parameter for, so one type serves for all.
  Word call_with_words(GCallback function, Word first) const {
    using Function = Word (*)(Word, Word, Word, Word, Word, Word);
    const auto& r = registers_;
    return reinterpret_cast<Function>(function)(first, r[1], r[2], r[3], r[4], r[5]);
  }
  Word call_with_more(GCallback function, gpointer first, gpointer last) const;
  Word call_with_floats(GCallback function, gpointer first) const;
  Word call_with_ffi(GCallback function, gpointer first, gpointer last) const;

  static Word read_plain(Kind kind, va_list& list);
  static void lend(const Parameter& parameter, GValue& value, gpointer argument);
  bool collect_held(const Parameter& parameter, GValue& value, va_list& list);
  void release_first(std::size_t count);
  void load_registers();

  const CallPlan& plan_;
  GTypeInstance* instance_;
  GValue* values_;
  bool direct_;
  // The last one takes whatever has no integer register.
  std::array<Word, kWordRegisters + 1> registers_{};
  Word* const last_register_;
};

[[gnu::always_inline]] inline Word Arguments::read_plain(Kind kind, va_list& list) {
  if (kind < Kind::word) {
    const gint number = va_arg(list, gint);
    return kind == Kind::enumeration ? static_cast<Word>(number) : static_cast<guint>(number);
  }
  if (kind == Kind::word)
    return va_arg(list, Word);
  const double number = va_arg(list, double);
  return kind == Kind::double_float ? std::bit_cast<Word>(number)
                                    : std::bit_cast<guint32>(static_cast<float>(number));
}

template <Reader kReader>
[[gnu::always_inline]] inline bool Arguments::collect(va_list& list) {
  GValue* value = values_;
  for (const Parameter& parameter : plan_.parameters) {
    ++value;
    if (!needs_release(parameter.kind))
      fill(*value, parameter.type, read_plain(parameter.kind, list));
    else if constexpr (kReader == Reader::va_marshaller)
      lend(parameter, *value, va_arg(list, gpointer));
    else if (!collect_held(parameter, *value, list))
      return false;
    registers_[parameter.word_register] = word_of(*value);
  }
  return true;
}

}  // namespace gsig

// Room for Arguments' values, in the caller's stack frame.
#define GSIGNAL_STACK_VALUES(plan) g_newa(GValue, (plan).parameters.size() + 1)
