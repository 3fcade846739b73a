#include "tool/analyses/call_tree.hpp"

#include <map>
#include <unordered_map>

#include "tool/analyses/costs.hpp"

namespace gsig::tool {
namespace {

class CallTree {
 public:
  explicit CallTree(const Filter& filter) : filter_{filter} {}

  // Returns the place of the node that the calls within this one belong under.
  std::size_t add(std::size_t parent, const CallRow& row, Nanoseconds self) {
    if (!filter_.keeps(*row.signal, *row.callback))
      return parent;
    const std::string name = row.signal->label() + "\n" + row.callback->frame->label();
    const auto [place, is_new] = places_.try_emplace({parent, name}, nodes.size() + 1);
    if (is_new)
      nodes.push_back({parent, &row});
    nodes[place->second - 1].self += self;
    return place->second;
  }

  std::vector<CallNode> nodes;

 private:
  const Filter& filter_;
  std::map<std::pair<std::size_t, std::string>, std::size_t> places_;
};

}  // namespace

std::vector<CallNode> call_tree_of(const Recording& recording, const Filter& filter) {
  CallTree tree{filter};
  std::unordered_map<const CallPath*, std::size_t> places;
  for (const CallPath& path : recording.call_paths) {
    const std::size_t place = tree.add(places[path.outer], *path.row, path.self);
    places[&path] = place;
  }
  for (const OpenThread& thread : recording.open_threads) {
    std::size_t parent = 0;
    for (const UnfinishedLevel& open : times_so_far(thread)) {
      if (open.level->row != nullptr)
        parent = tree.add(parent, *open.level->row, open.self);
    }
  }
  return std::move(tree.nodes);
}

}  // namespace gsig::tool
