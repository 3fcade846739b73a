#include "tool/base/spelling.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace gsig::tool {
namespace {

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

Texts nearest_names(std::string_view wrong, Texts names) {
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
  Texts nearest;
  for (const auto& [distance, name] : ranked) {
    if (nearest.size() < 3 && distance <= ranked.begin()->first * 3 / 2)
      nearest.push_back(name);
  }
  return nearest;
}

std::string quoted_choice(Texts names, std::string_view prefix) {
  for (std::string& name : names) {
    name = fmt::format("\"{}{}\"", prefix, name);
  }
  return join(names, " or ");
}

}  // namespace gsig::tool
