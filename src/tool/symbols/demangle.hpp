// Turns a symbol into the name that its author wrote.
#pragma once

#include <string>
#include <string_view>

namespace gsig::tool {

inline constexpr std::string_view kLambda = "{lambda}";

// Without a compiler's suffixes, such as .cold, or a symbol's version.
[[nodiscard]] std::string stem_of(std::string_view symbol);

// Fit for a column: "View::refresh", "View::View::{lambda}" or "app::main::{closure}".
[[nodiscard]] std::string readable(const std::string& symbol);
// The same, from a C++ name that is not mangled and has no parameters of its own.
[[nodiscard]] std::string shortened(std::string_view name);

// A C++ name is demangled, and loses only its parameters. Suppression files hold such names.
[[nodiscard]] std::string long_name(const std::string& symbol);

}  // namespace gsig::tool
