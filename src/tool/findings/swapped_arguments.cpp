// Compares a callback's first and last parameters with the instance and the data that it gets.
//
// Callbacks often give a wrong type to a parameter that they ignore. So it is a finding only if the
// two do not fit as they are, and would fit the other way round.

#include <algorithm>
#include <cctype>

#include "tool/findings/kind.hpp"
#include "tool/symbols/binary.hpp"
#include "tool/symbols/prototype.hpp"
#include "tool/symbols/resolver.hpp"

namespace gsig::tool::findings::swapped_arguments {
namespace {

// Methods that programs connect directly, and that seldom have debug information.
constexpr std::array<std::pair<std::string_view, const char*>, 13> kKnownMethods{{
    {"g_application_quit", "GApplication"},
    {"g_cancellable_cancel", "GCancellable"},
    {"g_main_loop_quit", "GMainLoop"},
    {"gtk_popover_popdown", "GtkPopover"},
    {"gtk_popover_popup", "GtkPopover"},
    {"gtk_widget_destroy", "GtkWidget"},
    {"gtk_widget_grab_focus", "GtkWidget"},
    {"gtk_widget_hide", "GtkWidget"},
    {"gtk_widget_queue_draw", "GtkWidget"},
    {"gtk_widget_show", "GtkWidget"},
    {"gtk_window_close", "GtkWindow"},
    {"gtk_window_destroy", "GtkWindow"},
    {"gtk_window_present", "GtkWindow"},
}};

// The instance or the data. `types` begins with its own, and is empty if it is no object.
struct Value {
  const Texts& types;

  [[nodiscard]] bool is_a(const Parameter& taken) const { return taken.points_to_any_of(types); }
  [[nodiscard]] bool is_exactly(const Parameter& taken) const {
    return !types.empty() &&
           std::count(taken.pointee_names.begin(), taken.pointee_names.end(), types.front()) != 0;
  }
  // Of what is no object, only that is known.
  [[nodiscard]] bool may_be(const Parameter& taken) const {
    return taken.pointee_names.empty() || (types.empty() ? !taken.points_to_instance : is_a(taken));
  }
};

enum class Certainty : std::uint8_t { none, likely, proven };

// `last` is null if the callback stops short of it.
Certainty judge(const Parameter& first, const Parameter* last, Value passed_first,
                Value passed_last, bool is_swapped) {
  // Even an opaque type is known to be an object's if the other value has it.
  const auto fits = [](const Parameter& taken, Value passed, Value other) {
    return passed.may_be(taken) && (!passed.types.empty() || !other.is_a(taken));
  };
  const bool first_fits = fits(first, passed_first, passed_last);
  const bool last_fits = last == nullptr || fits(*last, passed_last, passed_first);
  if ((first_fits && last_fits) || !passed_last.may_be(first) ||
      (last != nullptr && !passed_first.may_be(*last)))
    return Certainty::none;
  if (!first_fits && !last_fits)
    return Certainty::proven;
  if (last == nullptr)
    return passed_last.is_exactly(first) ? Certainty::proven : Certainty::likely;
  // `(GtkWidget* widget, gpointer data)` is written for any instance, whatever the data is.
  if (!first_fits && !is_swapped && !passed_last.is_exactly(first) && !first.points_to_plain_data)
    return Certainty::none;
  return Certainty::likely;
}

Certainty judge(const Prototype& callback, const Facts& facts) {
  const std::vector<Parameter>& taken = callback.parameters;
  const std::size_t passed = facts.number("signal_parameters") + 2;
  if (taken.empty() || taken.size() > passed || facts.has("is_data_unreadable"))
    return Certainty::none;
  const bool is_swapped = facts.number("is_swapped") != 0;
  const Value instance{facts.texts("instance_types")};
  const Value data{facts.texts("data_types")};
  return judge(taken.front(), taken.size() == passed ? &taken.back() : nullptr,
               is_swapped ? data : instance, is_swapped ? instance : data, is_swapped);
}

// "gtk_entry_" for GtkEntry.
std::string prefix_of_methods(const std::string& type) {
  std::string prefix;
  for (const unsigned char letter : type) {
    prefix += std::isupper(letter) != 0 && !prefix.empty() ? "_" : "";
    prefix += static_cast<char>(std::tolower(letter));
  }
  return prefix + "_";
}

// The class of a toolkit's method, by its name. Empty if it is neither a known one nor the data's.
std::string class_of_method(const Frame& function, const Facts& facts) {
  for (const auto& [name, type] : kKnownMethods) {
    if (function.function == name)
      return type;
  }
  const auto is_named_after = [&](const std::string& type) {
    return (type.starts_with("Gtk") || type.starts_with("Adw")) &&
           function.function.starts_with(prefix_of_methods(type));
  };
  const Texts& data_types = facts.texts("data_types");
  const auto type = std::ranges::find_if(data_types, is_named_after);
  // With debug information, the function may be private and take anything.
  return type != data_types.end() && function.file.empty() &&
                 std::ranges::none_of(facts.texts("instance_types"), is_named_after)
             ? *type
             : "";
}

std::vector<Prototype> prototypes_of(const Callback& callback, const Facts& facts, Binary& binary) {
  if (const std::string type = class_of_method(*callback.frame, facts); !type.empty())
    return {
        {.result = {}, .parameters = {{.type = type + " *", .name = {}, .pointee_names = {type}}}}};
  std::vector<Prototype> prototypes;
  for (const Dwarf_Die function : binary.debug_info().functions_at(callback.code.offset)) {
    prototypes.push_back(read_prototype(function).value_or(Prototype{}));
  }
  return prototypes;
}

bool investigate(Observation& seen, Resolver& resolver) {
  Binary* binary = seen.callback != nullptr && !seen.facts.has("certainty")
                       ? resolver.binary(seen.callback->code)
                       : nullptr;
  // The linker may have folded several functions into one, and any of them may be meant.
  for (const Prototype& prototype : binary != nullptr
                                        ? prototypes_of(*seen.callback, seen.facts, *binary)
                                        : std::vector<Prototype>{}) {
    const Certainty certainty = judge(prototype, seen.facts);
    seen.facts.set("certainty", static_cast<std::uint64_t>(certainty));
    if (certainty == Certainty::none)
      break;
    seen.facts.set("first_parameter", prototype.parameters.front().declaration());
  }
  return seen.facts.number("certainty") != 0;
}

bool explain(const Observation& seen, Finding& finding) {
  const auto certainty = static_cast<Certainty>(seen.facts.number("certainty"));
  if (certainty == Certainty::none)
    return false;
  const bool is_swapped = seen.facts.number("is_swapped") != 0;
  const Texts& data_types = seen.facts.texts("data_types");
  const std::string data = data_types.empty() ? "the data" : "the data, a " + data_types.front();
  const std::string& parameter = seen.facts.text("first_parameter");
  if (certainty != Certainty::proven)
    finding.severity = Severity::warning;
  finding.members.set("flag", is_swapped ? "needless" : "missing").set("parameter", parameter);
  if (!data_types.empty())
    finding.members.set("data_type", data_types.front());
  finding.message = fmt::format(
      "{} takes {} first, but {} passes it {}", finding.callback_name(), parameter,
      finding.signal->label(),
      is_swapped ? data + ", and the instance last" : "the instance there, not " + data);
  finding.fix = is_swapped ? "Connect with g_signal_connect(), or leave out G_CONNECT_SWAPPED."
                           : "Connect with g_signal_connect_swapped(), or pass G_CONNECT_SWAPPED.";
  finding.fix +=
      is_swapped ? " In a UI file, set swapped=\"no\"." : " In a UI file, set swapped=\"yes\".";
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "swapped-arguments",
    .summary = "G_CONNECT_SWAPPED is missing, or is given needlessly",
    .investigate = investigate,
    .explain = explain,
};

}  // namespace gsig::tool::findings::swapped_arguments
