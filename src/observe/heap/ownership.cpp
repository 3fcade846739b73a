#include "observe/heap/ownership.hpp"

#include <algorithm>

namespace gsig::observe::heap {

using Kind = Node::Kind;
using Basis = Leak::Basis;

Ownership::Ownership(Graph& graph)
    : graph_{graph},
      is_shared_(graph.size()),
      is_captured_(graph.size()),
      is_captive_(graph.size()),
      is_crowded_(graph.size()),
      is_alive_(graph.size()),
      basis_(graph.size(), Basis::pointer) {
  find_lost();
  graph.progress.reach(68);
  find_shared();
  find_captives();
  graph.progress.reach(76);
  ways_ = ways_to_captives(nullptr);
  find_crowds();
  find_alive();
  graph.progress.reach(85);
}

void Ownership::find_lost() {
  Marks is_known(graph_.size());
  flood(graph_, is_known,
        nodes_that(graph_,
                   [&](NodeId node) {
                     return graph_.nodes[node].is_root || graph_.is(node, Kind::handler) ||
                            graph_.is(node, Kind::script) || graph_.is(node, Kind::hidden);
                   }),
        [](NodeId, NodeId) { return true; });
  const auto is_unknown_block = [&](NodeId node) {
    return !is_known[node] && graph_.is(node, Kind::block);
  };
  flood(graph_, is_known,
        nodes_that(
            graph_,
            [&](NodeId node) { return graph_.nodes[node].is_engines && is_unknown_block(node); }),
        [&](NodeId, NodeId to) { return graph_.nodes[to].is_engines = is_unknown_block(to); });
  for (NodeId node = 0; node < graph_.size(); ++node) {
    graph_.nodes[node].is_root =
        graph_.nodes[node].is_root || (!is_known[node] && !graph_.nodes[node].may_be_free);
  }
}

void Ownership::find_shared() {
  // A script's wrapper that its GObject keeps is as alive as that, which is not known yet.
  const auto may_share = [&](NodeId from, NodeId to) {
    const Node& node = graph_.nodes[to];
    if (node.kind == Kind::script)
      return !graph_.is(from, Kind::object);
    return node.kind == Kind::block && !node.is_counted && !node.is_exclusive;
  };
  flood(graph_, is_shared_,
        nodes_that(graph_,
                   [&](NodeId node) {
                     return graph_.is(node, Kind::object) ||
                            (graph_.nodes[node].is_root && !graph_.nodes[node].is_counted);
                   }),
        may_share);
}

bool Ownership::holds(NodeId node) const {
  return is_captured_[node] && !graph_.is(node, Kind::object);
}

Basis Ownership::basis_of(NodeId holder, NodeId held) const {
  if (graph_.is(holder, Kind::handler))
    return graph_.link(holder).notifier == word(&g_object_unref) ? Basis::counted : Basis::data;
  if (graph_.is(holder, Kind::script))
    return Basis::counted;
  // Vala's `self` comes first. A local after it may be unowned.
  const Node& block = graph_.nodes[holder];
  return block.is_counted && word_at(block.address + kWord) == graph_.nodes[held].address
             ? Basis::block
             : Basis::pointer;
}

void Ownership::find_captives() {
  flood(graph_, is_captured_,
        nodes_that(graph_,
                   [&](NodeId node) {
                     return graph_.is(node, Kind::handler) && graph_.link(node).may_release &&
                            !is_shared_[node];
                   }),
        [&](NodeId, NodeId to) { return !is_shared_[to] && !graph_.is(to, Kind::handler); });

  // The best evidence is counted first.
  std::vector<std::uint32_t> pointers(graph_.size());
  const std::vector<NodeId> holders = nodes_that(graph_, [&](NodeId node) { return holds(node); });
  for (const Basis basis : {Basis::counted, Basis::data, Basis::block, Basis::pointer}) {
    Table<2, bool> seen;  // A closure has one reference, however often it is connected.
    for (const NodeId holder : holders) {
      const GClosure* closure =
          graph_.is(holder, Kind::handler) ? graph_.link(holder).handler->closure : nullptr;
      for (const NodeId held : graph_.edges(holder)) {
        if (graph_.is(held, Kind::object) && !graph_.parents.contains(held) &&
            basis_of(holder, held) == basis &&
            (closure == nullptr || seen.emplace(key(closure, held), true).second) &&
            ++pointers[held] == graph_.object(held).ref_count) {
          is_captive_[held] = true;
          basis_[held] = basis;
        }
      }
      if (graph_.nodes[holder].is_instance) {
        is_captive_[holder] = true;
        basis_[holder] = Basis::counted;
      }
    }
  }
}

// A search from all captives at once, against the edges.
Ownership::Ways Ownership::ways_to_captives(const std::vector<NodeId>* parts) const {
  struct Edge {
    NodeId from;
    NodeId earlier;  // The next edge to the same node.
  };
  std::vector<Edge> edges;
  std::vector<NodeId> last_edge_to(graph_.size(), kNoNode);
  for (NodeId from = 0; from < graph_.size(); ++from) {
    for (const NodeId to : holds(from) ? graph_.edges(from) : std::span<const NodeId>{}) {
      if ((is_captive_[to] || (holds(to) && !graph_.is(to, Kind::handler))) &&
          (parts == nullptr || (*parts)[from] == (*parts)[to]))
        edges.push_back({from, std::exchange(last_edge_to[to], edges.size())});
    }
  }

  Ways ways{std::vector(graph_.size(), kNoNode), std::vector(graph_.size(), kNoNode)};
  std::vector<NodeId> queue = nodes_that(graph_, [&](NodeId node) { return is_captive_[node]; });
  for (const NodeId captive : queue) {
    ways.captive[captive] = captive;
  }
  for (std::size_t index = 0; index < queue.size(); ++index) {
    graph_.progress.step();
    const NodeId to = queue[index];
    for (NodeId edge = last_edge_to[to]; edge != kNoNode; edge = edges[edge].earlier) {
      if (const NodeId from = edges[edge].from; ways.captive[from] == kNoNode) {
        ways.captive[from] = ways.captive[to];
        ways.next[from] = to;
        queue.push_back(from);
      }
    }
  }
  return ways;
}

// One captive is a helper that the handler owns on purpose.
void Ownership::find_crowds() {
  for_each_group(graph_.links, [&](std::span<const Link> group) {
    const auto captive_of = [&](const Link& link) {
      const NodeId captive = ways_.captive[link.node];
      return captive != link.emitter && !was_handed_over(link) ? captive : kNoNode;
    };
    NodeId first = kNoNode;
    const bool is_crowd = std::any_of(group.begin(), group.end(), [&](const Link& link) {
      const NodeId captive = captive_of(link);
      first = first != kNoNode ? first : captive;
      return captive != kNoNode && captive != first;
    });
    for (const Link& link : group) {
      is_crowded_[link.node] = is_crowd && captive_of(link) != kNoNode;
    }
  });
}

// Objects with more references than there are pointers to them, as when a variable of main() had
// one.
Marks Ownership::find_unseen_owners() const {
  std::vector<std::uint32_t> pointers(graph_.size());
  for (NodeId from = 0; from < graph_.size(); ++from) {
    const bool is_no_owner = (graph_.nodes[from].is_engines || graph_.nodes[from].may_be_free) &&
                             graph_.is(from, Kind::block) && !is_captured_[from] &&
                             !is_shared_[from];
    for (const NodeId to : is_no_owner ? std::span<const NodeId>{} : graph_.edges(from)) {
      ++pointers[to];
    }
  }
  Marks has_one(graph_.size());
  for (NodeId node = 0; node < graph_.size(); ++node) {
    has_one[node] = graph_.is(node, Kind::object) && graph_.object(node).ref_count > pointers[node];
  }
  return has_one;
}

// Widgets whose references are all those of their parent, of a wrapper and of handlers.
Marks Ownership::find_children() const {
  std::unordered_map<NodeId, std::uint32_t> others;
  for (NodeId from = 0; from < graph_.size() && !graph_.parents.empty(); ++from) {
    for (const NodeId to : graph_.is(from, Kind::script) || holds(from)
                               ? graph_.edges(from)
                               : std::span<const NodeId>{}) {
      if (graph_.is(to, Kind::object) && basis_of(from, to) == Basis::counted)
        ++others[to];
    }
  }
  Marks is_child(graph_.size());
  for (const auto& [child, parent] : graph_.parents) {
    is_child[child] = graph_.object(child).ref_count <= 1 + others[child];
  }
  return is_child;
}

// For each GObject that is a member of a script's captive: that captive, or kNoNode for several.
std::unordered_map<NodeId, NodeId> Ownership::find_keepers() const {
  std::unordered_map<NodeId, NodeId> keepers;
  const auto keep = [&](NodeId member, NodeId captive) {
    if (const NodeId object = graph_.object_of(member); object != kNoNode) {
      NodeId& keeper = keepers.emplace(object, captive).first->second;
      keeper = keeper == captive ? captive : kNoNode;
    }
  };
  for (const NodeId captive : nodes_that(graph_, [&](NodeId node) {
         return is_captive_[node] && graph_.nodes[node].is_instance;
       })) {
    for (const NodeId member : graph_.edges(captive)) {
      keep(member, captive);
      // Python may keep the members in a dictionary.
      const bool is_container = holds(member) && !is_captive_[member];
      for (const NodeId inner : is_container ? graph_.edges(member) : std::span<const NodeId>{}) {
        keep(inner, captive);
      }
    }
  }
  return keepers;
}

// Captives that each have a widget of their own in one tree. They drive rows that are still shown.
Marks Ownership::find_controllers() const {
  Marks is_controller(graph_.size());
  if (graph_.parents.empty())
    return is_controller;
  std::unordered_map<NodeId, NodeId> first_in_tree;
  for (const auto& [widget, keeper] : find_keepers()) {
    if (keeper == kNoNode)
      continue;
    NodeId top = widget;
    while (graph_.parents.contains(top))
      top = graph_.parents.at(top);
    if (const NodeId first = first_in_tree.emplace(top, keeper).first->second; first != keeper)
      is_controller[first] = is_controller[keeper] = true;
  }
  return is_controller;
}

Ownership::Passage Ownership::passage(NodeId from, NodeId to) const {
  const Node& node = graph_.nodes[to];
  if (node.kind == Kind::handler)
    return is_crowded_[to] ? Passage::borrowed : Passage::open;
  if (node.kind == Kind::script ||
      (from != kNoNode &&
       (holds(from) || graph_.is(from, Kind::script) || graph_.is(from, Kind::handler))))
    return Passage::open;
  if (is_child_[to])
    return graph_.parents.at(to) == from ? Passage::open : Passage::borrowed;
  if (node.is_exclusive || (is_captive_[to] && basis_[to] == Basis::counted))
    return Passage::borrowed;
  const bool seems_owned = node.is_counted || (is_captive_[to] && basis_[to] != Basis::pointer);
  return seems_owned ? Passage::seems_borrowed : Passage::open;
}

void Ownership::find_alive() {
  is_child_ = find_children();
  const Marks has_unseen_owner = find_unseen_owners();
  const Marks is_controller = find_controllers();
  std::vector<NodeId> doubtful;
  const auto is_open = [&](NodeId from, NodeId to) {
    const Passage way = passage(from, to);
    if (way == Passage::seems_borrowed)
      doubtful.push_back(to);
    return way == Passage::open;
  };
  flood(graph_, is_alive_,
        nodes_that(graph_,
                   [&](NodeId node) {
                     return has_unseen_owner[node] || is_controller[node] ||
                            (graph_.nodes[node].is_root && is_open(kNoNode, node));
                   }),
        is_open);
  is_reachable_ = is_alive_;
  flood(graph_, is_reachable_, std::move(doubtful),
        [&](NodeId from, NodeId to) { return passage(from, to) != Passage::borrowed; });
}

}  // namespace gsig::observe::heap
