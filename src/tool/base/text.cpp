#include "tool/base/text.hpp"

#include <fnmatch.h>
#include <glib.h>

#include <algorithm>

namespace gsig::tool {
namespace {

// The length of the character that `text` starts with, or 0 if it is malformed or a control.
std::size_t printable_length(std::string_view text) {
  const gunichar code = g_utf8_get_char_validated(text.data(), static_cast<gssize>(text.size()));
  // These break the line, or turn the direction of what follows.
  const bool is_layout = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  if (g_unichar_validate(code) == FALSE || g_unichar_iscntrl(code) != FALSE || is_layout)
    return 0;
  return g_unichar_to_utf8(code, nullptr);
}

}  // namespace

std::string hex(std::uint64_t number) { return fmt::format("{:#x}", number); }

std::string duration(std::uint64_t nanoseconds) {
  const auto time = static_cast<double>(nanoseconds);
  if (nanoseconds < 1'000'000)
    return fmt::format("{:.1f} us", time / 1e3);
  return nanoseconds < 1'000'000'000 ? fmt::format("{:.1f} ms", time / 1e6)
                                     : fmt::format("{:.2f} s", time / 1e9);
}

std::string count_of(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : noun.ends_with('s') ? "es" : "s");
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
  std::string result;
  for (const std::string& part : parts) {
    result.append(&part == parts.data() ? "" : separator).append(part);
  }
  return result;
}

std::string listed(std::span<const std::string> parts, std::string_view last) {
  if (parts.size() < 2)
    return join(parts, "");
  return fmt::format("{} {} {}", join(parts.first(parts.size() - 1), ", "), last, parts.back());
}

std::string base_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    if (length != 0)
      result += text.substr(0, length);
    else
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::size_t width_of(const std::string& text) {
  std::size_t width = 0;
  for (const char* at = text.c_str(); *at != '\0'; at = g_utf8_find_next_char(at, nullptr)) {
    const gunichar code = g_utf8_get_char(at);
    width += g_unichar_iszerowidth(code) != FALSE ? 0 : g_unichar_iswide(code) != FALSE ? 2 : 1;
  }
  return width;
}

bool matches(const std::string& glob, const std::string& text) {
  return !text.empty() && fnmatch(glob.c_str(), text.c_str(), 0) == 0;
}

}  // namespace gsig::tool
