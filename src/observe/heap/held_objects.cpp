#include <algorithm>
#include <map>

#include "observe/heap/chain.hpp"
#include "observe/heap/components.hpp"
#include "observe/heap/verdicts.hpp"

namespace gsig::observe::heap {
namespace held_objects {
namespace {

// A handler that has to go for a captive to be freed.
struct Cut {
  NodeId component;  // Of the captive: what is leaked together.
  bool closes_cycle;
  gulong id;
  const Link* link;
  NodeId captive;
};

class Finder {
 public:
  Finder(const Graph& graph, const Ownership& ownership, Marks& is_explained)
      : graph_{graph},
        ownership_{ownership},
        components_{find_components(graph, ownership)},
        ways_in_cycles_{ownership.ways_to_captives(&components_)},
        is_explained_{is_explained},
        is_counted_(graph.size()) {}

  std::vector<Leak> find() {
    graph_.progress.reach(92);
    add_cycles();
    add_retentions();
    // A component's first cut speaks for it: a long-lived emitter's, or else the oldest.
    std::sort(cuts_.begin(), cuts_.end(), [](const Cut& a, const Cut& b) {
      return std::tie(a.component, a.closes_cycle, a.id) <
             std::tie(b.component, b.closes_cycle, b.id);
    });
    for (auto first = cuts_.begin(); first != cuts_.end();) {
      const auto end = std::find_if(
          first, cuts_.end(), [&](const Cut& cut) { return cut.component != first->component; });
      add_component({std::exchange(first, end), end});
    }
    std::vector<Leak> leaks;
    for (auto& [identity, known] : leaks_) {
      if (is_telling(known))
        leaks.push_back(known.leak);
    }
    std::sort(leaks.begin(), leaks.end(),
              [](const Leak& a, const Leak& b) { return a.cuts[0] < b.cuts[0]; });
    return leaks;
  }

 private:
  struct Known {
    Leak leak;
    std::vector<Key<3>> connects;  // Of the leak's cuts.
    std::size_t components = 0;
  };

  // A helper that was handed to its handler may only know its emitter, whose last reference main()
  // never dropped. That is unlikely if the emitter has lost one, or if it happens again.
  static bool is_telling(const Known& known) {
    const Leak& leak = known.leak;
    if (leak.shape == Leak::Shape::retention)
      return leak.objects > 1;
    return !leak.was_handed_over || leak.is_emitter_released || known.components > 1;
  }

  void add_cycles() {
    for (const Link& link : graph_.links) {
      const NodeId captive = ways_in_cycles_.captive[link.node];
      if (captive != kNoNode && !link.is_collectable)
        cuts_.push_back({components_[captive], true, link.handler->id, &link, captive});
    }
  }

  // An emitter that is leaked itself, or that a collector is going to free, is not long-lived.
  void add_retentions() {
    const std::vector<NodeId>& captives = ownership_.ways().captive;
    Marks is_retained(graph_.size());
    for (const Link& link : graph_.links) {
      if (ownership_.is_crowded(link.node))
        is_retained[components_[captives[link.node]]] = true;
    }
    std::vector<NodeId> leaked;
    for (const Cut& cut : cuts_) {
      if (!is_retained[cut.component])
        leaked.push_back(cut.captive);
    }
    Marks follows_from_cycle(graph_.size());
    flood(graph_, follows_from_cycle, std::move(leaked),
          [&](NodeId, NodeId to) { return !ownership_.is_alive(to); });

    for (const Link& link : graph_.links) {
      const NodeId captive = captives[link.node];
      if (follows_from_cycle[link.node])
        is_explained_[link.node] = true;
      else if (ownership_.is_crowded(link.node) && !ownership_.is_alive(captive) &&
               (!link.is_collectable || ownership_.is_alive(link.emitter)))
        cuts_.push_back({components_[captive], false, link.handler->id, &link, captive});
    }
  }

  // `self-reference` reports an instance that is the data of its own handlers.
  [[nodiscard]] static bool is_self_reference(std::span<const Cut> cuts) {
    return std::all_of(cuts.begin(), cuts.end(), [](const Cut& cut) {
      return cut.captive == cut.link->emitter &&
             cut.link->handler->data == cut.link->handler->instance;
    });
  }

  void add_component(std::span<const Cut> cuts) {
    graph_.progress.step();
    const Cut& first = cuts.front();
    const LiveHandler& handler = *first.link->handler;
    if (is_self_reference(cuts))
      return;
    const Node& captive = graph_.nodes[first.captive];
    const Address klass = captive.kind == Node::Kind::object ? word_at(captive.address) : 0;
    Known& known = leaks_[key(first.closes_cycle, first.link->site, handler.signal_id, klass)];
    Leak& leak = known.leak;
    if (known.components++ == 0)
      begin(leak, first);
    for (const Cut& cut : cuts) {
      const LiveHandler& one = *cut.link->handler;
      is_explained_[cut.link->node] = true;
      ++leak.handlers;
      if (cut.link->site == first.link->site && !is_counted_[cut.captive]) {
        is_counted_[cut.captive] = true;
        ++leak.objects;
        const bool is_reachable =
            ownership_.is_reachable(cut.captive) || ownership_.is_reachable(cut.link->node);
        leak.unreachable_objects += is_reachable ? 0 : 1;
      }
      const Key<3> connect = key(cut.link->site, one.signal_id, one.stack);
      if (known.connects.size() < leak.cuts.size() &&
          std::count(known.connects.begin(), known.connects.end(), connect) == 0) {
        leak.cuts[known.connects.size()] = one.id;
        known.connects.push_back(connect);
      }
    }
  }

  void begin(Leak& leak, const Cut& cut) const {
    const Link& link = *cut.link;
    leak.shape = cut.closes_cycle ? Leak::Shape::cycle : Leak::Shape::retention;
    leak.basis = ownership_.basis(cut.captive);
    leak.notifier = link.notifier;
    leak.is_own_emitter = cut.captive == link.emitter;
    leak.was_handed_over = was_handed_over(link);
    leak.is_emitter_released =
        link.emitter != kNoNode && graph_.is(link.emitter, Node::Kind::object) &&
        graph_.object(link.emitter).ref_count < link.handler->instance_references;
    if (cut.closes_cycle)
      describe_cycle(graph_, components_, ways_in_cycles_, link, leak);
    else
      describe_retention(graph_, ownership_.ways(), link, leak);
  }

  const Graph& graph_;
  const Ownership& ownership_;
  const std::vector<NodeId> components_;
  const Ownership::Ways ways_in_cycles_;
  Marks& is_explained_;
  Marks is_counted_;
  std::vector<Cut> cuts_;
  std::map<Key<4>, Known> leaks_;
};

}  // namespace
}  // namespace held_objects

std::vector<Leak> find_held_objects(const Graph& graph, const Ownership& ownership,
                                    Marks& is_explained) {
  return held_objects::Finder{graph, ownership, is_explained}.find();
}

}  // namespace gsig::observe::heap
