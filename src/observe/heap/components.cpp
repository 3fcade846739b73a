#include "observe/heap/components.hpp"

#include <numeric>

namespace gsig::observe::heap {

// Gabow's path-based algorithm, without recursion: a list may have a million links.
std::vector<NodeId> find_components(const Graph& graph, const Ownership& ownership) {
  constexpr std::uint32_t kNew = 0;
  constexpr std::uint32_t kDone = UINT32_MAX;
  struct Visit {
    NodeId node;
    std::uint32_t next_edge;
  };
  std::vector<NodeId> components(graph.size());
  std::iota(components.begin(), components.end(), 0);
  std::vector<std::uint32_t> depth(graph.size(), kNew);  // In `open`, from 1.
  std::vector<NodeId> open;
  std::vector<std::uint32_t> boundaries;
  std::vector<Visit> path;

  const auto meet = [&](NodeId node) {
    if (ownership.is_alive(node) || ownership.is_crowded(node))
      return;
    if (depth[node] == kNew) {
      open.push_back(node);
      boundaries.push_back(depth[node] = open.size());
      path.push_back({node, 0});
    }
    while (!boundaries.empty() && boundaries.back() > depth[node])
      boundaries.pop_back();
  };
  for (const Link& link : graph.links) {
    for (meet(link.node); !path.empty();) {
      const NodeId node = path.back().node;
      if (const auto edges = graph.edges(node); path.back().next_edge < edges.size()) {
        meet(edges[path.back().next_edge++]);
        continue;
      }
      path.pop_back();
      if (boundaries.back() != depth[node])
        continue;
      for (; open.size() >= boundaries.back(); open.pop_back()) {
        components[open.back()] = node;
        depth[open.back()] = kDone;
      }
      boundaries.pop_back();
    }
  }
  return components;
}

}  // namespace gsig::observe::heap
