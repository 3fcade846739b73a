// What points to what: malloc's blocks, the objects of interpreters, and handlers.
//
// Invariants:
//  - The first nodes are malloc's blocks, in their order.
//  - The engine's and the module's memory is left out. In its place an emitter has an edge to each
//    of its handlers that matters, and the handler one to each thing that it owns.
//  - Edges from a script's objects and from handlers are exact. The others are words that look like
//    pointers, which may be borrowed or stale.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "observe/heap/address.hpp"
#include "observe/heap/progress.hpp"
#include "observe/state/live_handlers.hpp"

namespace gsig::observe::heap {

using NodeId = std::uint32_t;
inline constexpr NodeId kNoNode = std::numeric_limits<NodeId>::max();

struct Node {
  enum class Kind : std::uint8_t {
    block,
    hidden,  // Has no edges to it or from it.
    object,  // A GObject.
    script,
    handler,
  };

  Address address = 0;  // For an object, that of the instance. For a handler, its index.
  std::uint32_t first_edge = 0;
  std::uint32_t edges = 0;
  Kind kind = Kind::block;
  bool is_root : 1 = false;
  bool is_engines : 1 = false;   // The engine points to it, so it is not lost.
  bool may_be_free : 1 = false;  // It is in use only if something points to it.
  // A script's object that users know by its class, and that stands for no GObject.
  bool is_instance : 1 = false;
  bool is_counted : 1 = false;    // A block that starts with the number of its owners.
  bool is_exclusive : 1 = false;  // A block that only its handler can own, whoever points to it.
};

// Names the objects of one interpreter, and knows which of them stand for GObjects.
class ScriptNames {
 public:
  [[nodiscard]] virtual bool has(NodeId node) const = 0;
  // Both are empty if unknown. The node may be any.
  [[nodiscard]] virtual std::string class_of(NodeId node) const = 0;
  // What a handler calls the end of a path from it.
  [[nodiscard]] virtual std::string variable(std::span<const NodeId> path) const = 0;
  // kNoNode unless the node, which is this interpreter's, is the wrapper of a GObject.
  [[nodiscard]] virtual NodeId object_of(NodeId wrapper) const = 0;
  virtual ~ScriptNames() = default;
};

// A handler that may own its data, or is one of many.
struct Link {
  const LiveHandler* handler = nullptr;
  // Equal for the handlers of one connect in the source, however it was reached or unrolled.
  std::uintptr_t site = 0;
  NodeId node = kNoNode;
  NodeId emitter = kNoNode;
  std::uintptr_t notifier = 0;  // The code that releases its data.
  bool may_release = false;     // Its notifier may drop references.
  // An interpreter's collector sees through it, and so can break a cycle.
  bool is_collectable = false;
};

class Graph {
 public:
  explicit Graph(Progress& shared_progress) : progress{shared_progress} {}

  NodeId add(Node::Kind kind, Address address) {
    nodes.push_back({.address = address, .kind = kind});
    return size() - 1;
  }

  // It moves the node's other edges to the end, unless they are there. So add them together.
  void add_edge(NodeId from, NodeId to) {
    Node& node = nodes[from];
    if (node.first_edge + node.edges != targets_.size()) {
      const std::uint32_t first = std::exchange(node.first_edge, targets_.size());
      for (std::uint32_t index = 0; index < node.edges; ++index) {
        targets_.push_back(NodeId{targets_[first + index]});
      }
    }
    targets_.push_back(to);
    ++node.edges;
  }

  void add_edges(std::vector<std::pair<NodeId, NodeId>> edges) {
    std::sort(edges.begin(), edges.end());
    for (const auto& [from, to] : edges) {
      add_edge(from, to);
    }
  }

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes.size()); }
  [[nodiscard]] std::span<const NodeId> edges(NodeId from) const {
    progress.step();
    return {targets_.data() + nodes[from].first_edge, nodes[from].edges};
  }
  [[nodiscard]] bool is(NodeId node, Node::Kind kind) const { return nodes[node].kind == kind; }
  [[nodiscard]] const GObject& object(NodeId node) const {
    return *at<const GObject>(nodes[node].address);
  }
  [[nodiscard]] const Link& link(NodeId node) const { return links[nodes[node].address]; }
  [[nodiscard]] NodeId object_of(NodeId wrapper) const {
    for (const auto& script : scripts) {
      if (script->has(wrapper))
        return script->object_of(wrapper);
    }
    return kNoNode;
  }

  Progress& progress;
  std::vector<Node> nodes;
  // Those of one emitter, signal, detail and site are together, from the oldest.
  std::vector<Link> links;
  std::unordered_map<NodeId, NodeId> parents;  // Of GTK's widgets.
  std::vector<std::unique_ptr<ScriptNames>> scripts;

 private:
  std::vector<NodeId> targets_;
};

using Marks = std::vector<bool>;

// Marks `pending`, and all that it leads to along the edges that may_follow(from, to).
template <typename MayFollow>
void flood(const Graph& graph, Marks& marks, std::vector<NodeId> pending, MayFollow may_follow) {
  for (const NodeId start : pending) {
    marks[start] = true;
  }
  while (!pending.empty()) {
    const NodeId from = pending.back();
    pending.pop_back();
    for (const NodeId to : graph.edges(from)) {
      if (!marks[to] && may_follow(from, to)) {
        marks[to] = true;
        pending.push_back(to);
      }
    }
  }
}

template <typename Fits>
[[nodiscard]] std::vector<NodeId> nodes_that(const Graph& graph, Fits fits) {
  std::vector<NodeId> found;
  for (NodeId node = 0; node < graph.size(); ++node) {
    if (fits(node))
      found.push_back(node);
  }
  return found;
}

[[nodiscard]] inline Key<4> group_of(const Link& link) {
  return key(link.handler->instance, link.handler->signal_id, link.handler->detail, link.site);
}

// Visits each run of links with one emitter, signal, detail and site.
template <typename Visit>
void for_each_group(std::span<const Link> links, Visit visit) {
  while (!links.empty()) {
    std::size_t size = 1;
    while (size < links.size() && group_of(links[size]) == group_of(links.front()))
      ++size;
    visit(links.first(size));
    links = links.subspan(size);
  }
}

}  // namespace gsig::observe::heap
