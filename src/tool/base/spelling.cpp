#include "tool/base/spelling.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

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

// Optimal string alignment: two neighbours that have changed places are one slip.
std::size_t edit_distance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last = row;
  for (std::size_t at = 0; at < from.size(); ++at) {
    const std::vector<std::size_t> before_last = std::exchange(last, row);
    row[0] = at + 1;
    for (std::size_t index = 0; index < to.size(); ++index) {
      const std::size_t replaced = last[index] + (from[at] == to[index] ? 0 : 1);
      row[index + 1] = std::min({replaced, last[index + 1] + 1, row[index] + 1});
      if (at > 0 && index > 0 && from[at] == to[index - 1] && from[at - 1] == to[index])
        row[index + 1] = std::min(row[index + 1], before_last[index - 1] + 1);
    }
  }
  return row.back();
}

// As "button-press" is of "button-press-event", and "size" of "font-size".
bool is_much_of(const std::string& part, const std::string& whole) {
  return part.size() > 3 && 3 * part.size() >= whole.size() && whole.find(part) != whole.npos;
}

}  // namespace

Texts nearest_names(std::string_view wrong, Texts names) {
  const std::string wanted = folded(wrong);
  std::multimap<std::size_t, std::string> ranked;
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  for (std::string& name : names) {
    const std::string candidate = folded(name);
    const std::size_t distance = edit_distance(wanted, candidate);
    if (is_much_of(wanted, candidate) || is_much_of(candidate, wanted))
      ranked.emplace(std::min<std::size_t>(distance, 2), std::move(name));
    else if (distance <= std::min<std::size_t>(wanted.size() / 3, 3))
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
