// The names that a script's class goes by. PyGObject registers app.model.Store as the type
// "app+model+Store", with "-v2" and so on if that is taken, and GJS registers Store as "Gjs_Store".
// glibmm derives "gtkmm__GtkButton" from each type that it creates instances of.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace gsig {

// As the script would print it: "app.model.Store", or "Store" in the main module. A type that is
// neither Python's nor glibmm's keeps its name.
[[nodiscard]] inline std::string readable_type(std::string_view type) {
  constexpr std::string_view kMainModule = "__main__+";
  constexpr std::string_view kGlibmmPrefix = "gtkmm__";
  if (type.starts_with(kGlibmmPrefix))
    return std::string{type.substr(kGlibmmPrefix.size())};
  std::string name{type.substr(type.starts_with(kMainModule) ? kMainModule.size() : 0)};
  std::replace(name.begin(), name.end(), '+', '.');
  return name;
}

// As its class statement names it: "Store".
[[nodiscard]] inline std::string plain_type(std::string_view type) {
  constexpr std::string_view kGjsPrefix = "Gjs_";
  if (const std::size_t plus = type.rfind('+'); plus != std::string_view::npos)
    return std::string{type.substr(plus + 1, type.find('-', plus) - plus - 1)};
  return std::string{type.substr(type.starts_with(kGjsPrefix) ? kGjsPrefix.size() : 0)};
}

// All that a user may write for the type.
[[nodiscard]] inline std::array<std::string, 3> type_spellings(std::string_view type) {
  return {std::string{type}, readable_type(type), plain_type(type)};
}

}  // namespace gsig
