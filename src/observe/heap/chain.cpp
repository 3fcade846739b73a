#include "observe/heap/chain.hpp"

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "protocol/type_names.hpp"

namespace gsig::observe::heap {
namespace chain {
namespace {

using Role = ChainStep::Role;

Name name_of(std::string_view text) {
  Name name{};
  text.copy(name.data(), name.size() - 1);
  return name;
}

Name type_of(const Graph& graph, NodeId node) {
  for (const auto& script : graph.scripts) {
    if (const std::string name = script->class_of(node); !name.empty())
      return name_of(name);
  }
  const std::string name = readable_type(
      graph.is(node, Node::Kind::object) ? G_OBJECT_TYPE_NAME(&graph.object(node)) : "object");
  return name_of(name.substr(name.rfind('.') + 1));  // Without a Python class's module.
}

void append(Leak& leak, const ChainStep& step) { leak.chain[leak.length++] = step; }

void add_way_to_captive(const Graph& graph, const Ownership::Ways& ways, const Link& link,
                        Leak& leak) {
  std::vector<NodeId> way;
  for (NodeId node = ways.next[link.node]; node != kNoNode; node = ways.next[node]) {
    way.push_back(node);
  }
  std::string variable;
  for (const auto& script : graph.scripts) {
    if (script->has(way.front()))
      variable = script->variable(way);
  }
  leak.type = type_of(graph, way.back());
  append(leak, {Role::handler, link.handler->id});
  append(leak, {Role::held, 0, leak.type, name_of(variable)});
}

// A widget is owned by its parent, whatever else points to it.
bool is_way_down(const Graph& graph, NodeId from, NodeId to) {
  const auto parent = graph.parents.find(to);
  return parent == graph.parents.end() || parent->second == from;
}

// The shortest, without its two ends. Nothing if there is none.
std::optional<std::vector<NodeId>> path_between(const Graph& graph,
                                                const std::vector<NodeId>& components, NodeId first,
                                                NodeId last, bool by_parents) {
  std::unordered_map<NodeId, NodeId> came_from{{first, kNoNode}};
  std::vector<NodeId> queue{first};
  for (std::size_t index = 0; index < queue.size() && !came_from.contains(last); ++index) {
    for (const NodeId to : graph.edges(queue[index])) {
      if (components[to] == components[first] &&
          (!by_parents || is_way_down(graph, queue[index], to)) &&
          came_from.emplace(to, queue[index]).second)
        queue.push_back(to);
    }
  }
  if (!came_from.contains(last))
    return std::nullopt;
  std::vector<NodeId> path;
  for (NodeId node = came_from.at(last); node != first; node = came_from.at(node)) {
    path.push_back(node);
  }
  std::reverse(path.begin(), path.end());
  return path;
}

}  // namespace
}  // namespace chain

void describe_cycle(const Graph& graph, const std::vector<NodeId>& components,
                    const Ownership::Ways& ways, const Link& link, Leak& leak) {
  using namespace chain;
  const NodeId captive = ways.captive[link.node];
  auto found = path_between(graph, components, captive, link.node, true);
  if (!found)
    found = path_between(graph, components, captive, link.node, false);
  std::vector<NodeId> path = std::move(found).value_or(std::vector<NodeId>{});
  std::erase_if(path, [&](NodeId node) {
    return !graph.is(node, Node::Kind::object) && !graph.is(node, Node::Kind::handler) &&
           !graph.nodes[node].is_instance;
  });
  append(leak, {Role::first, 0, type_of(graph, captive)});
  const std::size_t room = leak.chain.size() - 3;
  for (std::size_t index = 0; index < path.size(); ++index) {
    if (path.size() > room && index == room / 2) {
      append(leak, {Role::omitted});
      index = path.size() - (room - room / 2);
    } else if (graph.is(path[index], Node::Kind::handler)) {
      append(leak, {Role::handler, graph.link(path[index]).handler->id});
    } else {
      const bool is_held = leak.chain[leak.length - 1].role == Role::handler;
      append(leak, {is_held ? Role::held : Role::owned, 0, type_of(graph, path[index])});
    }
  }
  add_way_to_captive(graph, ways, link, leak);
}

void describe_retention(const Graph& graph, const Ownership::Ways& ways, const Link& link,
                        Leak& leak) {
  using namespace chain;
  const bool is_known = link.emitter != kNoNode && graph.is(link.emitter, Node::Kind::object);
  append(leak,
         {Role::first, 0,
          is_known ? type_of(graph, link.emitter) : name_of(g_type_name(link.handler->type))});
  add_way_to_captive(graph, ways, link, leak);
}

}  // namespace gsig::observe::heap
