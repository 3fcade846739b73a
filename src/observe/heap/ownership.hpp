// Decides which objects only handlers keep alive.
//
// A word that looks like a pointer may be a reference, a borrowed pointer or stale. So an object is
// taken to be alive, unless the pointers in what handlers own account for its whole count of
// references. Such an object is a *captive*. If those pointers are known to be references, all
// others to it must be borrowed, and are ignored.
#pragma once

#include <vector>

#include "observe/heap/graph.hpp"
#include "observe/heap/leaks.hpp"

namespace gsig::observe::heap {

class Ownership {
 public:
  // Makes roots of the blocks to which the program has lost its pointers, as main() does when it
  // returns.
  explicit Ownership(Graph& graph);

  // Only handlers lead to it, without passing through a GObject.
  [[nodiscard]] bool is_captured(NodeId node) const { return is_captured_[node]; }
  [[nodiscard]] bool is_captive(NodeId node) const { return is_captive_[node]; }
  [[nodiscard]] Leak::Basis basis(NodeId captive) const { return basis_[captive]; }
  // Something that is no handler leads to it.
  [[nodiscard]] bool is_shared(NodeId node) const { return is_shared_[node]; }
  // It is one of several handlers from one line that hold a captive each, on one emitter.
  [[nodiscard]] bool is_crowded(NodeId handler) const { return is_crowded_[handler]; }
  // Crowded handlers keep nothing alive in this sense.
  [[nodiscard]] bool is_alive(NodeId node) const { return is_alive_[node]; }
  // It is alive, or would be if the pointers that only seem to be references were borrowed.
  [[nodiscard]] bool is_reachable(NodeId node) const { return is_reachable_[node]; }

  // For each handler and captured node, the way to its nearest captive.
  struct Ways {
    std::vector<NodeId> next;
    std::vector<NodeId> captive;
  };
  // With `parts`, a way stays within one of them.
  [[nodiscard]] Ways ways_to_captives(const std::vector<NodeId>* parts) const;
  [[nodiscard]] const Ways& ways() const { return ways_; }

 private:
  // What an edge is known to be.
  enum class Passage { open, seems_borrowed, borrowed };

  void find_lost();
  void find_shared();
  void find_captives();
  void find_crowds();
  void find_alive();
  [[nodiscard]] Marks find_unseen_owners() const;
  [[nodiscard]] Marks find_children() const;
  [[nodiscard]] std::unordered_map<NodeId, NodeId> find_keepers() const;
  [[nodiscard]] Marks find_controllers() const;
  // `from` is kNoNode for a root.
  [[nodiscard]] Passage passage(NodeId from, NodeId to) const;
  [[nodiscard]] Leak::Basis basis_of(NodeId holder, NodeId held) const;
  [[nodiscard]] bool holds(NodeId node) const;

  Graph& graph_;
  Marks is_shared_;
  Marks is_captured_;
  Marks is_captive_;
  Marks is_crowded_;
  Marks is_child_;
  Marks is_alive_;
  Marks is_reachable_;
  std::vector<Leak::Basis> basis_;
  Ways ways_;
};

// Whether the handler was given the only reference to its data, which is then its own on purpose.
[[nodiscard]] inline bool was_handed_over(const Link& link) {
  return link.handler->data_references == 1;
}

}  // namespace gsig::observe::heap
