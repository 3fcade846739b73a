#include "tool/render/graph.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "tool/base/text.hpp"

namespace gsig::tool {
namespace {

// From cheap to costly. Black text is readable on all of them.
constexpr std::array kFills{"#f7f7f7", "#fee8c8", "#fdd49e", "#fdbb84", "#fc8d59"};

std::string escaped(const std::string& text) {
  std::string result;
  for (const char character : printable(text)) {
    if (character == '"' || character == '\\')
      result += '\\';
    result += character == '&' ? "&amp;" : std::string{character};
  }
  return result;
}

std::string dot_string(const std::string& text) { return '"' + escaped(text) + '"'; }

std::string node(const SignalCost& cost, record::Nanoseconds greatest) {
  const double share = static_cast<double>(cost.total) / (static_cast<double>(greatest) + 1);
  const auto heat = static_cast<std::size_t>(std::sqrt(share) * kFills.size());
  return fmt::format("  {} [label=\"{}\\n{}, {}\", fillcolor=\"{}\"];\n",
                     dot_string(cost.signal->label()), escaped(cost.signal->label()),
                     count_of(cost.emissions, "emission"),
                     cost.calls != 0 ? duration(cost.total) : "unheard",
                     kFills[std::min(heat, kFills.size() - 1)]);
}

// The costliest signals of those that trigger or are triggered.
std::vector<const SignalCost*> choose(const Costs& costs, std::size_t most, std::size_t& left_out) {
  std::set<std::string> linked;
  for (const auto& [link, count] : costs.triggers) {
    linked.insert({link.first, link.second});
  }
  std::vector<const SignalCost*> chosen;
  for (const SignalCost& cost : costs.signals) {
    if (linked.contains(cost.signal->label()) || costs.signals.size() <= most)
      chosen.push_back(&cost);
  }
  std::stable_sort(chosen.begin(), chosen.end(),
                   [](const SignalCost* a, const SignalCost* b) { return a->total > b->total; });
  left_out = costs.signals.size() - std::min(most, chosen.size());
  chosen.resize(costs.signals.size() - left_out);
  return chosen;
}

}  // namespace

std::string draw_graph(const Costs& costs, std::size_t most_signals) {
  std::size_t left_out = 0;
  const std::vector<const SignalCost*> chosen = choose(costs, most_signals, left_out);
  std::string graph = R"(digraph signals {
  graph [rankdir=LR, fontname="sans-serif", fontsize=10, nodesep=0.15];
  node [shape=box, style="filled,rounded", fontname="sans-serif", fontsize=10];
  edge [color="#666666", fontname="sans-serif", fontsize=9];
  label="An arrow counts the emissions made from within another. Darker signals took longer.)";
  graph += left_out != 0 ? "\\nLeft out: " + count_of(left_out, "signal") + ".\";\n" : "\";\n";

  std::set<std::string> shown;
  for (const SignalCost* cost : chosen) {
    graph += node(*cost, chosen.front()->total);
    shown.insert(cost->signal->label());
  }
  for (const auto& [link, count] : costs.triggers) {
    if (shown.contains(link.first) && shown.contains(link.second))
      graph += fmt::format("  {} -> {} [label=\"{}\", penwidth={}];\n", dot_string(link.first),
                           dot_string(link.second), count,
                           std::min<std::size_t>(std::to_string(count).size(), 4));
  }
  return graph + "}\n";
}

}  // namespace gsig::tool
