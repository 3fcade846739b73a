#include "tool/text.hpp"

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <map>
#include <numeric>

namespace gsig::tool {
namespace {

template <typename... Values>
std::string format(const char* pattern, Values... values) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), pattern, values...);
  return text.data();
}

// The length of the character that `text` starts with, or 0 if it is malformed or a control.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80)
    return lead >= ' ' && lead != 0x7f ? 1 : 0;
  const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc2 || lead > 0xf4 || text.size() < length)
    return 0;
  char32_t code = lead & (0x7f >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xc0) != 0x80)
      return 0;
    code = code << 6 | (byte & 0x3f);
  }
  constexpr std::array<char32_t, 5> kLeast{0, 0, 0xa0, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
  // These break the line, or turn the direction of what follows.
  const bool is_layout = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return code >= kLeast[length] && code <= 0x10ffff && !is_surrogate && !is_layout ? length : 0;
}

// Case and separators are the commonest slips, and cost nothing.
std::string folded(std::string_view name) {
  std::string result;
  for (const char character : name) {
    if (character != '-' && character != '_' && character != ' ')
      result += static_cast<char>(std::tolower(static_cast<unsigned char>(character)));
  }
  return result;
}

std::size_t edit_distance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char character : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t index = 0; index < to.size(); ++index) {
      const std::size_t replaced = diagonal + (character == to[index] ? 0 : 1);
      diagonal = row[index + 1];
      row[index + 1] = std::min({replaced, diagonal + 1, row[index] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string hex(std::uint64_t number) { return format("0x%" PRIx64, number); }

std::string duration(std::uint64_t nanoseconds) {
  const auto time = static_cast<double>(nanoseconds);
  if (nanoseconds < 1'000'000)
    return format("%.1f us", time / 1e3);
  return nanoseconds < 1'000'000'000 ? format("%.1f ms", time / 1e6) : format("%.2f s", time / 1e9);
}

std::string count_of(std::uint64_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
  std::string result;
  for (const std::string& part : parts) {
    result.append(&part == parts.data() ? "" : separator).append(part);
  }
  return result;
}

std::string base_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    if (length != 0)
      result += text.substr(0, length);
    else
      result += format("\\x%02x", static_cast<unsigned char>(text.front()));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::vector<std::string> nearest_names(std::string_view wrong, std::vector<std::string> names) {
  const std::string wanted = folded(wrong);
  std::multimap<std::size_t, std::string> ranked;
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  for (std::string& name : names) {
    const std::string candidate = folded(name);
    std::size_t distance = edit_distance(wanted, candidate);
    // Part of a name, as "button-press" is, beats a name that is merely as short.
    if (wanted.size() > 2 && (candidate.find(wanted) != std::string::npos ||
                              wanted.find(candidate) != std::string::npos))
      distance = std::min<std::size_t>(distance, 2);
    ranked.emplace(distance, std::move(name));
  }
  std::vector<std::string> nearest;
  for (const auto& [distance, name] : ranked) {
    if (nearest.size() < 3 && distance <= ranked.begin()->first * 3 / 2)
      nearest.push_back(name);
  }
  return nearest;
}

}  // namespace gsig::tool
