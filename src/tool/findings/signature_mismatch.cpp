// Compares a callback's prototype, from debug information, with what its signal passes.
//
// It judges how values travel, not how C would type them. So a callback may leave out trailing
// parameters, take any pointer for another, or return a result that nobody wants.

#include <algorithm>
#include <array>

#include "protocol/type_names.hpp"
#include "tool/findings/advice.hpp"
#include "tool/symbols/binary.hpp"
#include "tool/symbols/machine_code.hpp"
#include "tool/symbols/prototype.hpp"
#include "tool/symbols/resolver.hpp"

namespace gsig::tool::findings::signature_mismatch {
namespace {

using record::Passing;

constexpr int kLargestResultInRegisters = 16;
constexpr std::uint64_t kMostArguments = 255;  // A damaged recording could ask for any number.

// How the names begin of the boxed types that signals commonly pass.
constexpr std::array kToolkitBoxes{"Gdk", "Gtk", "Gst", "GVariant ", "CairoContext"};

bool is_pointer(const Parameter& value) {
  return value.passing == Passing::pointer || value.passing == Passing::typed_instance;
}

bool is_unknown(const Parameter& wanted, const Parameter& actual) {
  return wanted.passing == Passing::unknown || actual.passing == Passing::unknown;
}

// A pointer may be taken as an integer as wide, as GType is. A char is passed as an int.
bool receives(const Parameter& actual, const Parameter& wanted) {
  if (is_pointer(wanted))
    return actual.passing != Passing::real && actual.size == wanted.size;
  const bool is_promoted = wanted.size == 1 && actual.size <= static_cast<int>(sizeof(int));
  return actual.passing == wanted.passing && (actual.size == wanted.size || is_promoted);
}

bool gives(const Parameter& actual, const Parameter& wanted) {
  if (wanted.passing == Passing::nothing)
    return actual.size <= kLargestResultInRegisters;
  if (actual.passing == Passing::nothing || is_unknown(wanted, actual))
    return actual.passing != Passing::nothing;
  if (wanted.passing == Passing::integer && actual.passing == Passing::integer)
    return actual.size >= wanted.size;
  return receives(actual, wanted);
}

// These three are for a callback that was given data, and stops short of it at `actual`.

bool is_declared_as_data(const Parameter& actual, const Parameter& wanted) {
  if (wanted.passing != Passing::typed_instance)
    return actual.name == "user_data";
  return actual.points_to_plain_data || actual.name == "user_data" ||
         (actual.name == "data" && actual.type == "gpointer");
}

// A boxed type may go by other names in C, as GdkEvent does by GdkEventKey, but by none of a
// program's.
bool takes_box_for_own_struct(const Parameter& actual, const Parameter& wanted) {
  const auto is_wanted = [&](const char* start) { return wanted.type.starts_with(start); };
  const auto is_toolkits = [](const std::string& name) {
    return name.starts_with('G') || name.starts_with("cairo");
  };
  return wanted.passing == Passing::pointer && std::ranges::any_of(kToolkitBoxes, is_wanted) &&
         actual.points_to_plain_data && std::ranges::none_of(actual.pointee_names, is_toolkits);
}

bool has_type_of_data(const Parameter& actual, const Parameter& wanted, const Texts& data_types) {
  if (data_types.empty())
    return takes_box_for_own_struct(actual, wanted);
  if (wanted.pointee_names.empty())  // The argument is no object, unless it is untyped.
    return wanted.type != "gpointer" && actual.points_to_any_of(data_types);
  // `GtkWidget*` is written for any object, and the argument may be of the data's class.
  return actual.points_to_any_of({data_types.front()}) && data_types.front() != "GObject" &&
         !actual.points_to_any_of(wanted.pointee_names) &&
         std::ranges::count(data_types, wanted.pointee_names.front()) == 0;
}

// Its last parameter gets one of the signal's arguments, and is meant for the data.
bool mistakes_argument_for_data(const Prototype& actual, const Prototype& wanted,
                                const Observation& seen, const Binary& binary) {
  const std::vector<Parameter>& taken = actual.parameters;
  if (seen.facts.number("passes_data_last") == 0 || taken.size() < 2 ||
      taken.size() >= wanted.parameters.size())
    return false;
  const Parameter& passed = wanted.parameters[taken.size() - 1];
  const auto reals = std::ranges::count(taken, Passing::real, &Parameter::passing);
  // Callbacks often give a wrong type to a parameter that they ignore.
  return is_declared_as_data(taken.back(), passed) ||
         (has_type_of_data(taken.back(), passed, seen.facts.texts("data_types")) &&
          !ignores_argument(binary, seen.callback->code.offset, taken.size() - 1 - reals));
}

// Empty if there is nothing wrong.
std::string find_fault(const Prototype& actual, const Prototype& wanted, bool is_last_mistaken) {
  const std::size_t count = actual.parameters.size();
  for (std::size_t index = 0; index < std::min(count, wanted.parameters.size()); ++index) {
    const Parameter& taken = actual.parameters[index];
    const Parameter& passed = wanted.parameters[index];
    if (is_unknown(passed, taken))
      break;  // Nor is it known where the rest travel.
    // Data is often a number, from GINT_TO_POINTER(). Swapped, it comes first.
    const bool is_last = index + 1 == wanted.parameters.size();
    if ((is_last || index == 0) && taken.passing == Passing::integer &&
        passed.passing == Passing::pointer)
      continue;
    if (!receives(taken, passed) || (is_last_mistaken && index + 1 == count))
      return fmt::format("its parameter {} is {}, where the signal passes {}", index + 1,
                         taken.declaration(), passed.type);
  }
  if (count > wanted.parameters.size())
    return fmt::format("it takes {}, and the signal passes {}", count_of(count, "parameter"),
                       wanted.parameters.size());
  if (!gives(actual.result, wanted.result))
    return fmt::format("it returns {}, where the signal wants {}", actual.result.type,
                       wanted.result.type);
  return {};
}

std::string spell(const Prototype& prototype) {
  std::vector<std::string> parameters;
  parameters.reserve(prototype.parameters.size());
  for (const Parameter& parameter : prototype.parameters) {
    parameters.push_back(parameter.declaration());
  }
  return fmt::format("{} ({})", prototype.result.type,
                     parameters.empty() ? "void" : join(parameters, ", "));
}

// Any but a generated marshaller may pass other arguments than the signal declares. Generated ones
// are named as glib-genmarshal names them, such as marshal_VOID__INT.
bool is_written_by_hand(Resolver& resolver, Code marshaller) {
  const Binary* binary = resolver.binary(marshaller);
  const Binary::Symbol* symbol = binary != nullptr ? binary->symbol_at(marshaller.offset) : nullptr;
  const std::string_view name = symbol != nullptr ? symbol->name : "";
  return !name.empty() && !name.starts_with("g_cclosure_marshal_") &&
         name.find("__") == std::string_view::npos;
}

Prototype wanted_by(const Observation& seen) {
  Prototype wanted;
  const std::vector<Facts>& all = seen.facts.groups("wanted");
  for (const Facts& facts : all) {
    (&facts == all.data() ? wanted.result : wanted.parameters.emplace_back()) = {
        .type = facts.text("type"),
        .name = {},
        .passing = static_cast<Passing>(facts.number("passing")),
        .size = static_cast<int>(facts.number("size")),
        .pointee_names = facts.texts("types")};
  }
  return wanted;
}

// The linker may have folded several functions into one, and any of them may be meant.
void compare(Observation& seen, Resolver& resolver, const Binary& binary,
             const std::vector<Dwarf_Die>& functions) {
  const Prototype wanted = wanted_by(seen);
  std::string fault;
  for (const Dwarf_Die function : functions) {
    std::optional<Prototype> actual = read_prototype(function);
    if (actual && actual->never_returns)
      actual->result.passing = Passing::unknown;
    fault = actual ? find_fault(*actual, wanted,
                                mistakes_argument_for_data(*actual, wanted, seen, binary))
                   : "";
    if (fault.empty() || is_written_by_hand(resolver, seen.facts.code("marshaller"))) {
      fault.clear();
      break;
    }
    seen.facts.set("actual", spell(*actual));
  }
  seen.facts.set("fault", fault);
}

bool investigate(Observation& seen, Resolver& resolver) {
  Binary* binary = seen.callback != nullptr && !seen.facts.has("fault")
                       ? resolver.binary(seen.callback->code)
                       : nullptr;
  if (binary != nullptr) {
    if (const auto functions = binary->debug_info().functions_at(seen.callback->code.offset);
        !functions.empty())
      compare(seen, resolver, *binary, functions);
  }
  return !seen.facts.text("fault").empty();
}

std::string python_type(const Parameter& value) {
  const std::string name = value.type.substr(0, value.type.find(" *"));
  if (value.passing == Passing::real)
    return "float";
  if (value.passing == Passing::integer && name.starts_with('g'))
    return name == "gboolean" ? "bool" : "int";
  return name == "gchar" ? "str" : name == "PyObject" ? "object" : readable_type(name);
}

// What a Python function is given, which has the extra arguments in place of the data.
std::string spell_arguments(const Observation& seen) {
  Texts arguments(std::min<std::uint64_t>(seen.facts.number("leading_arguments"), kMostArguments),
                  "bound argument");
  if (!arguments.empty() && seen.facts.text("actual").starts_with("(self"))
    arguments.front() = "self";
  const std::vector<Parameter> passed = wanted_by(seen).parameters;
  for (std::size_t index = 0; index + 1 < passed.size(); ++index) {
    arguments.push_back(python_type(passed[index]));
  }
  arguments.insert(arguments.end(),
                   std::min<std::uint64_t>(seen.facts.number("trailing_arguments"), kMostArguments),
                   "extra argument");
  return fmt::format("({})", join(arguments, ", "));
}

bool explain(const Observation& seen, Finding& finding) {
  const std::string& fault = seen.facts.text("fault");
  if (fault.empty())
    return false;
  const std::string wanted =
      seen.facts.has("leading_arguments") ? spell_arguments(seen) : spell(wanted_by(seen));
  const std::string& actual = seen.facts.text("actual");
  finding.members.set("wanted", wanted).set("actual", actual);
  finding.details = {{"wanted", wanted}};
  // They are not known of a library's function that Python calls.
  if (!actual.empty())
    finding.details.push_back({"actual", actual});
  finding.message = fmt::format("{} does not fit {}: {}", finding.callback_name(),
                                finding.signal->label(), fault);
  finding.fix = advise(
      finding,
      {.c = "Declare the callback with the wanted signature. It may leave out "
            "trailing parameters, but no others.",
       .python =
           std::string{actual.empty()
                           ? "Connect a lambda that takes *args, and make the call in that."
                           : "Give the function a parameter for each of the wanted arguments, "
                             "or end it with *args."} +
           " Each call raises a TypeError."});
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "signature-mismatch",
    .summary = "A callback cannot take what its signal passes, or give what it wants",
    .investigate = investigate,
    .explain = explain,
};

}  // namespace gsig::tool::findings::signature_mismatch
