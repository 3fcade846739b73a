// Turns a symbol into the name that its author wrote.
#pragma once

#include <string>
#include <string_view>

namespace gsig::tool {

// Without a compiler's suffixes, such as .cold, or a symbol's version.
[[nodiscard]] std::string stem_of(std::string_view symbol);

// A C++ name is demangled, and loses its parameters.
[[nodiscard]] std::string readable(const std::string& symbol);

}  // namespace gsig::tool
