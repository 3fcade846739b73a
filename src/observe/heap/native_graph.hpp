// Puts into the graph what compiled code has made: blocks, GObjects, handlers and the roots.
#pragma once

#include <unordered_map>

#include "observe/heap/briefing.hpp"
#include "observe/heap/graph.hpp"
#include "observe/heap/malloc_blocks.hpp"

namespace gsig::observe::heap {

class NativeGraph {
 public:
  // Adds the nodes of the blocks and of the graph's links, and what those own in C.
  NativeGraph(Graph& graph, const MallocBlocks& blocks, const Briefing& briefing,
              const LiveHandlers& handlers);

  // What a pointer keeps alive, if it is a reference. It may be kNoNode.
  [[nodiscard]] NodeId target_of(Address pointer) const;
  // What g_object_get_qdata() gives, or 0, as for a node that is no object.
  [[nodiscard]] Address qdata(NodeId node, GQuark name) const;
  // A pointer to the object at this address has an exact edge or is weak, and is not to be scanned.
  void explain(Address slot, NodeId object) { explained_.emplace_back(slot, object); }

  // Adds all other edges, and marks the roots.
  void scan(const MemoryMap& map);

 private:
  void add_block(Range block);
  void find_glibmm_wrappers();
  void hide_closures(const LiveHandlers& handlers);
  void add_link(Link& link);
  void find_counted_blocks();
  void explain_weak_pointers(NodeId object);
  void add_parents();
  void hide_engine();
  template <typename Visit>
  void for_each_target(Range range, Visit visit) const;
  void scan_block(NodeId node, const MemoryMap& map);
  void scan_roots(const MemoryMap& map);
  [[nodiscard]] Range dead_stack(const MemoryMap& map) const;

  Graph& graph_;
  const MallocBlocks& blocks_;
  const Briefing& briefing_;
  std::unordered_map<NodeId, NodeId> object_of_wrapper_;
  std::vector<std::pair<Address, NodeId>> explained_;
  std::vector<Range> record_pages_;
};

}  // namespace gsig::observe::heap
