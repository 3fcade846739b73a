#include "observe/heap/native_graph.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "host/finalizers.hpp"
#include "observe/heap/own_memory.hpp"
#include "observe/heap/symbols.hpp"

namespace gsig::observe::heap {
namespace native_graph {
namespace {

// GLib puts an instance after its private parts, and limits each of the two to 64 KiB.
constexpr std::size_t kAlignment = 2 * kWord;
constexpr std::size_t kLargestObject = 128 << 10;
constexpr guint kMostReferences = 1 << 26;
// How much more than was asked for malloc may give.
constexpr std::size_t kMostSlack = 6 * kWord;

// An entry of an object's qdata. They follow two counts.
struct Datum {
  GQuark name;
  Address value;
  Address destroy;
};

bool only_frees(std::uintptr_t notifier) {
  return notifier == word(&g_free) || notifier == word(&std::free);
}

}  // namespace
}  // namespace native_graph

NativeGraph::NativeGraph(Graph& graph, const MallocBlocks& blocks, const Briefing& briefing,
                         const LiveHandlers& handlers)
    : graph_{graph}, blocks_{blocks}, briefing_{briefing} {
  graph.nodes.reserve(blocks.size() + graph.links.size());
  for (NodeId node = 0; node < blocks.size(); ++node) {
    graph.progress.step();
    add_block(blocks[node]);
  }
  find_glibmm_wrappers();
  hide_closures(handlers);
  for (Link& link : graph.links) {
    add_link(link);
  }
  find_counted_blocks();
}

void NativeGraph::add_block(Range block) {
  using namespace native_graph;
  const NodeId node = graph_.add(Node::Kind::block, block.begin);
  graph_.nodes[node].may_be_free = blocks_.may_be_free(node);
  if (is_own_block(block.begin)) {
    graph_.nodes[node].kind = Node::Kind::hidden;
    return;
  }
  for (Address start = block.begin;
       block.size() <= kLargestObject && start + sizeof(GObject) <= block.end;
       start += kAlignment) {
    const Address klass = word_at(start);
    if (klass % kAlignment != 0 || klass <= kLargestObject ||
        at<const GObject>(start)->ref_count - 1 >= kMostReferences)
      continue;
    const auto known = briefing_.classes.find(klass);
    if (known != briefing_.classes.end() &&
        (known->second == 0 || block.end - start - known->second < kMostSlack)) {
      graph_.nodes[node] = {.address = start, .kind = Node::Kind::object};
      return;
    }
  }
}

Address NativeGraph::qdata(NodeId node, GQuark name) const {
  if (!graph_.is(node, Node::Kind::object))
    return 0;
  const Address list = word(graph_.object(node).qdata) & ~Address{kWord - 1};
  const auto block = name != 0 ? blocks_.find(list) : std::nullopt;
  if (!block || blocks_[*block].begin != list)
    return 0;
  const std::size_t room = (blocks_[*block].size() - kWord) / sizeof(native_graph::Datum);
  for (const auto& datum : std::span{at<const native_graph::Datum>(list + kWord),
                                     std::min<std::size_t>(*at<const guint32>(list), room)}) {
    if (datum.name == name)
      return datum.value;
  }
  return 0;
}

// A Glib::RefPtr points to the wrapper, and holds a reference to the GObject. One block may have
// several wrappers, as members of another. The outermost has its virtual base, which is what the
// qdata points to, at the very end.
void NativeGraph::find_glibmm_wrappers() {
  std::unordered_map<NodeId, Address> last_base;
  for (NodeId node = 0; node < blocks_.size() && briefing_.glibmm_wrapper != 0; ++node) {
    const Address base = qdata(node, briefing_.glibmm_wrapper);
    const auto block = blocks_.find(base);
    if (block && graph_.is(*block, Node::Kind::block) && base > last_base[*block]) {
      last_base[*block] = base;
      object_of_wrapper_[*block] = node;
    }
  }
}

// Bindings and watched objects keep lists of closures, but only a reference keeps one alive. The
// engine has one for each handler.
void NativeGraph::hide_closures(const LiveHandlers& handlers) {
  std::vector<const GClosure*> closures;
  handlers.for_each([&](const LiveHandler& handler) {
    if (handler.closure != nullptr)
      closures.push_back(handler.closure);
    const Address page = word(engine->record_of(handler.instance)) & -Address(getpagesize());
    if (record_pages_.empty() || record_pages_.back().begin != page)
      record_pages_.push_back({page, page + getpagesize()});
  });
  std::sort(closures.begin(), closures.end());
  for (auto first = closures.begin(); first != closures.end();) {
    graph_.progress.step();
    const GClosure& closure = **first;
    const auto end = std::upper_bound(first, closures.end(), *first);
    const auto connections = end - std::exchange(first, end);
    const auto block = blocks_.find(word(&closure));
    // A call in progress has a reference too.
    if (block && closure.ref_count <= connections + closure.in_marshal)
      graph_.nodes[*block].kind = Node::Kind::hidden;
    else if (block)
      graph_.nodes[*block].is_root = true;
    if (const auto notifiers = blocks_.find(word(closure.notifiers));
        notifiers && block && graph_.is(*block, Node::Kind::hidden))
      graph_.nodes[*notifiers].kind = Node::Kind::hidden;
  }
}

void NativeGraph::add_link(Link& link) {
  const LiveHandler& handler = *link.handler;
  graph_.progress.step();
  link.node = graph_.add(Node::Kind::handler, &link - graph_.links.data());
  link.emitter = target_of(word(handler.instance));
  const auto own = [&](gpointer data, std::uintptr_t notifier) {
    const NodeId target = target_of(word(data));
    if (target == kNoNode || (notifier == 0 && !graph_.is(target, Node::Kind::block)))
      return;
    graph_.add_edge(link.node, target);
    link.notifier = link.notifier != 0 ? link.notifier : notifier;
    link.may_release = link.may_release || (notifier != 0 && !native_graph::only_frees(notifier));
    // A sigc::connection points to the slot, and does not own it.
    if (holds(briefing_.glibmm_code, notifier))
      graph_.nodes[target].is_exclusive = true;
  };
  // What a script gives to g_cancellable_connect() is a root of its interpreter, and tells nothing.
  if (holds(briefing_.gjs_code, word(handler.destroy)) ||
      holds(briefing_.pygobject_code, word(handler.destroy)))
    return;
  if (handler.closure == nullptr)
    return own(handler.data, word(handler.destroy));
  const auto closure = blocks_.find(word(handler.closure));
  graph_.nodes[link.node].is_root = !closure || graph_.nodes[*closure].is_root;
  if (holds(briefing_.gjs_code, handler.target.code))
    return;
  for (const GClosureNotifyData& notifier : host::finalize_notifiers(*handler.closure)) {
    own(notifier.data, word(notifier.notify));
  }
}

// Vala's lambdas share a block, which starts with its count of references. The block of an inner
// scope has that of the outer one next.
void NativeGraph::find_counted_blocks() {
  std::vector<std::uint32_t> owners(blocks_.size());
  for (const Link& link : graph_.links) {
    NodeId block = link.may_release ? graph_.edges(link.node).front() : kNoNode;
    while (block != kNoNode && graph_.is(block, Node::Kind::block)) {
      Node& node = graph_.nodes[block];
      const std::uint32_t count = *at<const std::uint32_t>(node.address);
      node.is_counted = ++owners[block] == count;
      block = node.is_counted ? target_of(word_at(node.address + kWord)) : kNoNode;
    }
  }
}

NodeId NativeGraph::target_of(Address pointer) const {
  const auto block = blocks_.find(pointer);
  if (!block)
    return kNoNode;
  const Node& node = graph_.nodes[*block];
  if (node.kind == Node::Kind::object)
    return pointer == node.address ? *block : kNoNode;
  // A pointer to the start may have flags in its low bits.
  if (node.kind == Node::Kind::hidden || (pointer % kWord != 0 && pointer - node.address >= kWord))
    return kNoNode;
  if (object_of_wrapper_.empty())
    return *block;
  const auto wrapped = object_of_wrapper_.find(*block);
  return wrapped != object_of_wrapper_.end() ? wrapped->second : *block;
}

template <typename Visit>
void NativeGraph::for_each_target(Range range, Visit visit) const {
  graph_.progress.step();
  const bool is_heap_low = blocks_[0].begin <= UINT32_MAX;
  for (Address slot = range.begin; slot + kWord <= range.end; slot += kWord) {
    const std::uint64_t value = word_at(slot);
    if (const NodeId target = target_of(value); target != kNoNode) {
      if (!graph_.is(target, Node::Kind::object) ||
          !std::binary_search(explained_.begin(), explained_.end(), std::pair{slot, target}))
        visit(target);
    } else if (is_heap_low && value > UINT32_MAX) {
      // A GHashTable packs pointers that fit into 32 bits.
      for (const Address half : {value & UINT32_MAX, value >> 32}) {
        const NodeId packed = half % native_graph::kAlignment == 0 ? target_of(half) : kNoNode;
        if (packed != kNoNode && graph_.nodes[packed].address == half)
          visit(packed);
      }
    }
  }
}

void NativeGraph::scan_block(NodeId node, const MemoryMap& map) {
  Range block = blocks_[node];
  if (graph_.is(node, Node::Kind::object)) {
    // What lies after the instance is stale.
    const Address instance = graph_.nodes[node].address;
    if (const std::size_t size = briefing_.classes.at(word_at(instance)); size != 0)
      block.end = instance + size;
  }
  const auto scan_part = [&](Range part) {
    for_each_target(part, [&](NodeId target) {
      if (target != node)
        graph_.add_edge(node, target);
    });
  };
  if (block.size() > native_graph::kLargestObject)
    map.for_each_used_page(block, scan_part);
  else
    scan_part(block);
}

// An object knows where each GWeakRef and weak pointer to it is. How it lists them differs between
// versions, so this takes every word of those lists, and every word that they point to.
void NativeGraph::explain_weak_pointers(NodeId object) {
  const auto explain_block = [&](Address start) {
    const auto block = blocks_.find(start);
    for (Address slot = start; block && slot + kWord <= blocks_[*block].end; slot += kWord) {
      explain(slot, object);
      explain(word_at(slot), object);
    }
    return block.has_value();
  };
  graph_.progress.step();
  for (const GQuark name : briefing_.weak_lists) {
    const Address list = qdata(object, name);
    if (!explain_block(list) || name != briefing_.weak_lists.front() || glib_minor_version >= 80)
      continue;
    // It points to a GSList.
    Address link = word_at(list);
    for (int left = 1000; left > 0 && explain_block(link); --left)
      link = word_at(link + kWord);
  }
}

// Programs keep borrowed pointers to widgets everywhere, but who has the reference is known. The
// getter only reads a member.
void NativeGraph::add_parents() {
  const GType widget = briefing_.widget_type;
  auto* parent_of =
      widget != 0 ? find_symbol<Address(const GObject*)>("gtk_widget_get_parent") : nullptr;
  for (NodeId node = 0; node < blocks_.size() && parent_of != nullptr; ++node) {
    if (!graph_.is(node, Node::Kind::object) ||
        !g_type_is_a(G_OBJECT_TYPE(&graph_.object(node)), widget))
      continue;
    const NodeId parent = target_of(parent_of(&graph_.object(node)));
    if (parent != kNoNode && graph_.is(parent, Node::Kind::object))
      graph_.parents.emplace(node, parent);
  }
  std::vector<std::pair<NodeId, NodeId>> edges;
  for (const auto& [child, parent] : graph_.parents) {
    edges.emplace_back(parent, child);
  }
  graph_.add_edges(std::move(edges));
}

// The engine remembers the instance that emitted last, and PyGObject the arguments of its last
// call.
void NativeGraph::hide_engine() {
  for (const Range& range : briefing_.engine_variables) {
    for_each_target(range, [&](NodeId target) {
      graph_.nodes[target].is_engines = graph_.is(target, Node::Kind::block);
      graph_.nodes[target].is_exclusive = graph_.nodes[target].is_engines;
    });
  }
  std::sort(record_pages_.begin(), record_pages_.end(),
            [](Range a, Range b) { return a.begin < b.begin; });
  record_pages_.erase(std::unique(record_pages_.begin(), record_pages_.end(),
                                  [](Range a, Range b) { return a.begin == b.begin; }),
                      record_pages_.end());
  std::erase_if(record_pages_, [](Range page) { return page.begin == 0; });
  for (const Range& page : record_pages_) {
    for_each_target(page, [&](NodeId target) { graph_.nodes[target].is_engines = true; });
  }
}

// The part of the calling thread's stack that is no root.
Range NativeGraph::dead_stack(const MemoryMap& map) const {
  constexpr std::size_t kSizeOfExit = 48;
  constexpr std::size_t kSavedRegisters = 8 * kWord;
  constexpr std::size_t kDeepestFrames = 64 << 10;
  const Address top = briefing_.stack_top;
  const auto stack = std::find_if(map.mappings().begin(), map.mappings().end(),
                                  [&](const Mapping& mapping) { return mapping.holds(top); });
  if (stack == map.mappings().end())
    return {};
  // Other memory may lie below a thread's stack, with no gap.
  Range dead{briefing_.is_main_thread ? stack->begin : std::max(stack->begin, top - kDeepestFrames),
             top};
  // Without a frame of exit(), it is an interpreter that ends, and it has finished with its stack.
  if (briefing_.moment == Moment::exiting && briefing_.is_main_thread)
    dead.end = stack->end;
  const Address limit = std::min(stack->end, top + kDeepestFrames);
  for (Address slot = top; briefing_.moment == Moment::exiting && slot < limit; slot += kWord) {
    if (word_at(slot) - word(&std::exit) - 1 < kSizeOfExit)
      dead.end = std::max(top, slot - kSavedRegisters);
  }
  return dead;
}

void NativeGraph::scan_roots(const MemoryMap& map) {
  std::vector<Range> holes = blocks_.extents();
  holes.push_back(dead_stack(map));
  for (const std::vector<Range>* ours :
       {&briefing_.engine_variables, &briefing_.module_variables, &std::as_const(record_pages_)}) {
    holes.insert(holes.end(), ours->begin(), ours->end());
  }
  std::sort(holes.begin(), holes.end(), [](Range a, Range b) { return a.begin < b.begin; });

  const auto scan_range = [&](Range range) {
    map.for_each_used_page(range, [&](Range page) {
      for_each_target(page, [&](NodeId target) {
        graph_.nodes[target].is_root = !graph_.nodes[target].is_exclusive;
      });
    });
  };
  auto hole = holes.begin();
  for (Range rest : map.mappings()) {
    for (; hole != holes.end() && hole->begin < rest.end; ++hole) {
      if (hole->begin > rest.begin)
        scan_range({rest.begin, hole->begin});
      rest.begin = std::max(rest.begin, hole->end);
      if (hole->end > rest.end)
        break;
    }
    if (rest.begin < rest.end)
      scan_range(rest);
  }
}

void NativeGraph::scan(const MemoryMap& map) {
  for (NodeId node = 0; node < blocks_.size(); ++node) {
    if (graph_.is(node, Node::Kind::object))
      explain_weak_pointers(node);
  }
  std::sort(explained_.begin(), explained_.end());
  for (NodeId node = 0; node < blocks_.size(); ++node) {
    if (node % 4096 == 0)
      graph_.progress.reach(30 + std::uint64_t{30} * node / blocks_.size());
    if (!graph_.is(node, Node::Kind::hidden))
      scan_block(node, map);
  }
  for (const auto& [wrapper, object] : object_of_wrapper_) {
    graph_.add_edge(object, wrapper);
  }
  add_parents();
  for (const Link& link : graph_.links) {
    if (link.emitter != kNoNode)
      graph_.add_edge(link.emitter, link.node);
    else
      graph_.nodes[link.node].is_root = true;
  }
  hide_engine();
  scan_roots(map);
}

}  // namespace gsig::observe::heap
