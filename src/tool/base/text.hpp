// Puts numbers and names into words.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gsig::tool {

using Texts = std::vector<std::string>;

[[nodiscard]] std::string hex(std::uint64_t number);
[[nodiscard]] std::string duration(std::uint64_t nanoseconds);
// "1 call", "2 calls", "2 processes".
[[nodiscard]] std::string count_of(std::uint64_t count, std::string_view noun);
[[nodiscard]] std::string join(std::span<const std::string> parts, std::string_view separator);
// "a, b and c".
[[nodiscard]] std::string listed(std::span<const std::string> parts, std::string_view last = "and");
[[nodiscard]] std::string base_name(const std::string& path);

// Valid UTF-8 without control characters, which are written as \xNN.
[[nodiscard]] std::string printable(std::string_view text);
// How many columns of a terminal printable text takes.
[[nodiscard]] std::size_t width_of(const std::string& text);

// Whether text that is not empty matches a glob with *, ? and [...].
[[nodiscard]] bool matches(const std::string& glob, const std::string& text);
// Whether a path matches, or its last parts do.
[[nodiscard]] inline bool matches_path(const std::string& glob, const std::string& path) {
  return matches(glob, path) || matches("*/" + glob, path);
}

}  // namespace gsig::tool
