// Puts numbers and names into words.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gsig::tool {

[[nodiscard]] std::string hex(std::uint64_t number);
[[nodiscard]] std::string duration(std::uint64_t nanoseconds);
// "1 call", "2 calls".
[[nodiscard]] std::string count_of(std::uint64_t count, const std::string& noun);
[[nodiscard]] std::string join(std::span<const std::string> parts, std::string_view separator);
[[nodiscard]] std::string base_name(const std::string& path);

// Valid UTF-8 without control characters, which are written as \xNN.
[[nodiscard]] std::string printable(std::string_view text);

// Up to three of `names` that `wrong` may have been meant as, the nearest first.
[[nodiscard]] std::vector<std::string> nearest_names(std::string_view wrong,
                                                     std::vector<std::string> names);

}  // namespace gsig::tool
