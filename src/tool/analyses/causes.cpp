#include "tool/analyses/causes.hpp"

#include <algorithm>

namespace gsig::tool {
namespace {

void add_line(Cause& cause, const Population& line) {
  cause.lines.push_back(&line);
  cause.sum.live += line.live;
  cause.sum.growth += line.growth;
  cause.sum.peak += line.peak;
  cause.sum.beyond += line.beyond;
  cause.sum.streak = std::max(cause.sum.streak, line.streak);
  cause.sum.growths = std::max(cause.sum.growths, line.growths);
}

}  // namespace

std::vector<Cause> causes_of(std::span<const Population* const> lines, CensusOrder order) {
  std::vector<Cause> causes;
  std::unordered_map<std::string, std::size_t> by_label;
  std::unordered_map<const Stack*, std::size_t> by_stack;
  for (const Population* line : lines) {
    const Stack* stack = line->example->connected;
    if (const auto known = by_stack.find(stack); known != by_stack.end()) {
      add_line(causes[known->second], *line);
      continue;
    }
    const Frame* site = stack->site();
    std::size_t index = causes.size();
    if (site != nullptr)
      index = by_stack[stack] = by_label.try_emplace(site->label(), index).first->second;
    if (index == causes.size())
      causes.push_back({site, {}, {}});
    add_line(causes[index], *line);
  }
  std::stable_sort(causes.begin(), causes.end(),
                   [&](const Cause& a, const Cause& b) { return outranks(a.sum, b.sum, order); });
  return causes;
}

}  // namespace gsig::tool
