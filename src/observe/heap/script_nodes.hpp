// From the addresses of a script's objects to their nodes. There may be many millions, which a
// std::unordered_map would make several times as slow and as large.
#pragma once

#include <algorithm>
#include <vector>

#include "observe/heap/graph.hpp"

namespace gsig::observe::heap {

// Invariant: its nodes are added to the graph in one run, with no others between them.
class ScriptNodes {
 public:
  explicit ScriptNodes(Graph& graph) : graph_{graph}, first_{graph.size()}, end_{first_} {}

  // Adds it if it is new.
  NodeId operator[](Address address) {
    if (2 * std::size_t{end_ - first_} >= slots_.size()) {
      slots_.assign(std::max<std::size_t>(1024, 2 * slots_.size()), kNoNode);
      for (NodeId node = first_; node < end_; ++node) {
        slots_[slot_of(graph_.nodes[node].address)] = node;
      }
    }
    NodeId& node = slots_[slot_of(address)];
    if (node == kNoNode) {
      node = graph_.add(Node::Kind::script, address);
      ++end_;
    }
    return node;
  }

  [[nodiscard]] NodeId find(Address address) const {
    return slots_.empty() ? kNoNode : slots_[slot_of(address)];
  }
  [[nodiscard]] NodeId first() const { return first_; }
  [[nodiscard]] NodeId end() const { return end_; }
  [[nodiscard]] bool has(NodeId node) const { return node >= first_ && node < end_; }

 private:
  [[nodiscard]] std::size_t slot_of(Address address) const {
    std::size_t slot = HashWords{}(key(address)) & (slots_.size() - 1);
    while (slots_[slot] != kNoNode && graph_.nodes[slots_[slot]].address != address)
      slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  Graph& graph_;
  NodeId first_;
  NodeId end_;
  std::vector<NodeId> slots_;
};

}  // namespace gsig::observe::heap
