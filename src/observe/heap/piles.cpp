// Many handlers from one line are right if each serves something of its own that lives, such as a
// row. If they do not, they are a pile.

#include <algorithm>
#include <map>

#include "observe/checks/handler_growth.hpp"
#include "observe/heap/links.hpp"
#include "observe/heap/verdicts.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe::heap {
namespace piles {
namespace {

// Handlers that come after such a pause are another round, and no part of one loop.
constexpr record::Nanoseconds kPause = 15 * kMillisecond;
constexpr std::size_t kMostNodesOfAClosure = 48;

class Finder {
 public:
  Finder(const Graph& graph, const Ownership& ownership)
      : graph_{graph}, ownership_{ownership}, served_by_(graph.size()) {}

  // The handlers that serve nothing of their own.
  std::vector<const Link*> idle_among(std::span<const Link> group, const Marks& is_explained) {
    std::vector<NodeId> counted;
    for (const Link& link : group) {
      for_each_served(link, [&](NodeId node) {
        if (served_by_[node] == 0)
          counted.push_back(node);
        served_by_[node] = served_by_[node] == 0 ? 1 : 2;
      });
    }
    std::vector<const Link*> idle;
    for (const Link& link : group) {
      // Plain data without a notifier may be an index, or lie anywhere.
      bool serves =
          is_explained[link.node] || (!owns_data(*link.handler) && graph_.edges(link.node).empty());
      for_each_served(link, [&](NodeId node) { serves = serves || served_by_[node] == 1; });
      if (!serves)
        idle.push_back(&link);
    }
    for (const NodeId node : counted) {
      served_by_[node] = 0;
    }
    return idle;
  }

 private:
  // Visits what lives without the handler, and is near it.
  template <typename Visit>
  void for_each_served(const Link& link, Visit visit) {
    met_.assign({link.node});
    for (std::size_t index = 0; index < met_.size(); ++index) {
      const NodeId from = met_[index];
      if (index != 0 && lives_without(link, from)) {
        visit(from);
        continue;
      }
      for (const NodeId to : graph_.edges(from)) {
        if (met_.size() == kMostNodesOfAClosure)
          break;
        if (std::find(met_.begin(), met_.end(), to) == met_.end())
          met_.push_back(to);
      }
    }
  }

  [[nodiscard]] bool lives_without(const Link& link, NodeId node) const {
    if (ownership_.is_captive(node))
      return ownership_.is_crowded(link.node) && ownership_.is_reachable(node);
    return ownership_.is_shared(node);
  }

  const Graph& graph_;
  const Ownership& ownership_;
  std::vector<std::uint8_t> served_by_;  // No handler, one or more.
  std::vector<NodeId> met_;
};

bool are_alike(const std::vector<const Link*>& idle) {
  using namespace checks::handler_growth;
  const LiveHandler& last = *idle.back()->handler;
  const std::size_t alike = std::count_if(idle.begin(), idle.end(), [&](const Link* link) {
    return link->handler->identity == last.identity;
  });
  return alike >= (may_be_a_lambda(last) ? kLimitOfLambdas : kLimit);
}

bool is_pile(const std::vector<const Link*>& idle) {
  std::size_t rounds = 1;
  for (std::size_t index = 1; index < idle.size(); ++index) {
    rounds += idle[index]->handler->time - idle[index - 1]->handler->time >= kPause ? 1 : 0;
  }
  return idle.size() >= kLargestBatch || rounds >= kSmallestPile;
}

}  // namespace
}  // namespace piles

std::vector<Leak> find_piles(const Graph& graph, const Ownership& ownership,
                             const Marks& is_explained) {
  piles::Finder finder{graph, ownership};
  std::map<Key<2>, Leak> greatest;  // Of each line, on any emitter.
  for_each_group(graph.links, [&](std::span<const Link> group) {
    if (group.size() < kSmallestPile ||
        std::all_of(group.begin(), group.end(),
                    [&](const Link& link) { return is_explained[link.node]; }))
      return;
    const std::vector<const Link*> idle = finder.idle_among(group, is_explained);
    if (2 * idle.size() <= group.size() || !piles::is_pile(idle))
      return;
    Leak& leak = greatest[key(group.front().site, group.front().handler->signal_id)];
    if (idle.size() > leak.handlers)
      leak = {.shape = Leak::Shape::pile,
              .are_alike = piles::are_alike(idle),
              .handlers = idle.size(),
              .cuts = {idle.back()->handler->id}};
  });
  std::vector<Leak> leaks;
  leaks.reserve(greatest.size());
  for (const auto& [line, leak] : greatest) {
    leaks.push_back(leak);
  }
  return leaks;
}

}  // namespace gsig::observe::heap
