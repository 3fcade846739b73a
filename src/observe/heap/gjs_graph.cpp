// The dump is text. It lists the roots, the entries of weak maps, and then each cell with its
// edges:
//
//   0x1c0 B persistent-Object
//   WeakMapEntry map=0x100 key=0x240 keyDelegate=0x240 value=0x268
//   ==========
//   0x580 B GObject_Object <unknown object>
//   > 0xcb8 B signal connection

#include "observe/heap/gjs_graph.hpp"

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <string_view>
#include <unordered_map>
#include <unordered_set>

#include "observe/heap/script_nodes.hpp"
#include "observe/heap/symbols.hpp"

namespace gsig::observe::heap {
namespace gjs_graph {
namespace {

constexpr const char* kDumpHeap =
    "_ZN2js8DumpHeapEP9JSContextP8_IO_FILENS_24DumpHeapNurseryBehaviourEPFmPKvE";
constexpr int kCollectNurseryFirst = 0;
// A closure is the GClosure, the JSContext* and then the callable, which may be in a holder.
constexpr std::size_t kWordsToSearch = 4;
// A wrapper's first slot points to a record of GJS, which has a prototype and then the GObject.
constexpr std::size_t kFirstSlot = 3 * kWord;

Address address_in(std::string_view line, std::string_view prefix) {
  Address address = 0;
  if (const std::size_t start = line.find(prefix); start != std::string_view::npos)
    std::from_chars(line.begin() + start + prefix.size(), line.end(), address, 16);
  return address;
}

// What follows the address and the colour.
std::string_view label_in(std::string_view line) {
  const std::size_t space = line.find(' ', 2);
  return space != std::string_view::npos ? line.substr(std::min(space + 3, line.size())) : "";
}

class GjsGraph final : public ScriptNames {
 public:
  GjsGraph(Graph& graph, const NativeGraph& native)
      : graph_{graph}, native_{native}, nodes_{graph} {}

  void read(std::string_view text) {
    graph_.progress.step();
    for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos;
         text.remove_prefix(end + 1)) {
      read_line(line_.append(text.substr(0, end)));
      line_.clear();
    }
    line_.append(text);
  }

  void finish(const Briefing& briefing) {
    // The variables of a script are its globals, although it has run to its end.
    for (const auto& [scope, outer] : enclosures_) {
      if (outer_scopes_.contains(outer))
        graph_.nodes[scope].is_root = true;
    }
    for (const NodeId object : objects_) {
      const std::string name = class_of(object);
      graph_.nodes[object].is_instance = !name.empty() && name != "Object";
    }
    std::vector<std::pair<NodeId, NodeId>> edges = std::move(weak_map_entries_);
    for (Link& link : graph_.links) {
      if (!link.handler->target.is_marshaller ||
          !holds(briefing.gjs_code, link.handler->target.code))
        continue;
      for (std::size_t index = 1; index < kWordsToSearch && !link.may_release; ++index) {
        const NodeId callable =
            nodes_.find(word_at(word(link.handler->closure + 1) + index * kWord));
        if (const auto wrapper = wrapper_of_.find(callable); wrapper != wrapper_of_.end()) {
          graph_.add_edge(link.node, callable);
          edges.emplace_back(wrapper->second, link.node);
          link.emitter = wrapper->second;
          link.may_release = link.is_collectable = true;
        }
      }
    }
    graph_.add_edges(std::move(edges));
  }

  [[nodiscard]] bool has(NodeId node) const override { return nodes_.has(node); }

  // An object leads to its shape, that to a base shape, and that to the prototype.
  [[nodiscard]] std::string class_of(NodeId node) const override {
    for (int step = 0; step < 3 && has(node); ++step) {
      node = node - nodes_.first() < toward_class_.size() ? toward_class_[node - nodes_.first()]
                                                          : kNoNode;
    }
    const auto constructor = constructors_.find(node);
    const auto name = constructor != constructors_.end() ? function_names_.find(constructor->second)
                                                         : function_names_.end();
    return name != function_names_.end() ? name->second : "";
  }

  [[nodiscard]] std::string variable(std::span<const NodeId> path) const override {
    const auto found = path.size() > 1 ? variables_.find(key(path[path.size() - 2], path.back()))
                                       : variables_.end();
    return found != variables_.end() ? found->second : "";
  }

  [[nodiscard]] NodeId object_of(NodeId wrapper) const override {
    const auto found = wrapped_.find(wrapper);
    return found != wrapped_.end() ? found->second : kNoNode;
  }

 private:
  void read_line(std::string_view line) {
    if (line.starts_with("> 0x") && cell_ != kNoNode) {
      read_edge(nodes_[address_in(line, "0x")], label_in(line));
    } else if (line.starts_with("0x")) {
      const NodeId node = nodes_[address_in(line, "0x")];
      if (is_past_roots_)
        read_cell(node, label_in(line));
      else
        graph_.nodes[node].is_root = true;
    } else if (line.starts_with("WeakMapEntry")) {
      const NodeId key = nodes_[address_in(line, " key=0x")];
      weak_map_entries_.emplace_back(key, nodes_[address_in(line, " value=0x")]);
    } else if (line.starts_with("=====")) {
      is_past_roots_ = true;
    }
  }

  void read_cell(NodeId node, std::string_view label) {
    constexpr std::string_view kFunction = "Function ";
    cell_ = node;
    is_lexical_ = label.starts_with("LexicalEnvironment ");
    is_scope_ = is_lexical_ || label.starts_with("Call ");
    if (label.starts_with(kFunction))
      function_names_[node] = label.substr(kFunction.size());
    else if (label.starts_with("With") || label.starts_with("NonSyntacticVariablesObject"))
      outer_scopes_.insert(node);
    else if (label.starts_with("Object ") || label.starts_with("GObject_Object "))
      objects_.push_back(node);
    if (label.starts_with("GObject_Object "))
      read_wrapper(node);
  }

  // GJS makes a root of a wrapper whose GObject has other owners only if the script has added to
  // it. Any other is just as much in use.
  void read_wrapper(NodeId wrapper) {
    const Address record = word_at(graph_.nodes[wrapper].address + kFirstSlot);
    const NodeId object =
        native_.target_of(record) != kNoNode ? native_.target_of(word_at(record + kWord)) : kNoNode;
    if (object == kNoNode || !graph_.is(object, Node::Kind::object))
      return;
    wrapped_.emplace(wrapper, object);
    if (graph_.object(object).ref_count > 1)
      graph_.nodes[wrapper].is_root = true;
  }

  void read_edge(NodeId to, std::string_view name) {
    if (name == "signal connection") {
      wrapper_of_[to] = cell_;
      return;
    }
    graph_.add_edge(cell_, to);
    if (name == "shape" || name == "base" || name == "baseshape_proto") {
      toward_class_.resize(nodes_.end() - nodes_.first(), kNoNode);
      toward_class_[cell_ - nodes_.first()] = to;
    } else if (name == "constructor") {
      constructors_[cell_] = to;
    } else if (name == "enclosing_environment") {
      if (is_lexical_)
        enclosures_.emplace_back(cell_, to);
    } else if (is_scope_ && name != "callee_slot") {
      variables_[key(cell_, to)] = name == ".this" || name == "thisArg" ? "this" : name;
    }
  }

  Graph& graph_;
  const NativeGraph& native_;
  ScriptNodes nodes_;
  std::string line_;
  bool is_past_roots_ = false;
  NodeId cell_ = kNoNode;  // Whose edges are being read.
  bool is_scope_ = false;
  bool is_lexical_ = false;
  std::unordered_set<NodeId> outer_scopes_;  // Those that GJS runs a script in.
  std::vector<std::pair<NodeId, NodeId>> enclosures_;
  std::vector<NodeId> objects_;
  std::vector<NodeId> toward_class_;
  std::vector<std::pair<NodeId, NodeId>> weak_map_entries_;
  std::unordered_map<NodeId, NodeId> wrapper_of_;  // Of the emitter, for each callable.
  std::unordered_map<NodeId, NodeId> wrapped_;
  std::unordered_map<NodeId, NodeId> constructors_;
  std::unordered_map<NodeId, std::string> function_names_;
  Table<2, std::string> variables_;
};

}  // namespace
}  // namespace gjs_graph

void add_javascript_objects(Graph& graph, const NativeGraph& native, const Briefing& briefing) {
  using gjs_graph::GjsGraph;
  if (briefing.gjs_code.empty() || !briefing.is_main_thread)
    return;
  auto* current = find_symbol<void*()>("gjs_context_get_current");
  auto* engine_of = find_symbol<void*(void*)>("gjs_context_get_native_context");
  auto* dump = find_symbol<void(void*, FILE*, int, void*)>(gjs_graph::kDumpHeap);
  void* context =
      current != nullptr && engine_of != nullptr && dump != nullptr ? current() : nullptr;
  if (context == nullptr)
    return;

  auto gjs = std::make_unique<GjsGraph>(graph, native);
  cookie_io_functions_t reader{};
  reader.write = [](void* data, const char* text, std::size_t size) {
    static_cast<GjsGraph*>(data)->read({text, size});
    return static_cast<ssize_t>(size);
  };
  FILE* stream = fopencookie(gjs.get(), "w", reader);
  if (stream == nullptr)
    return;
  dump(engine_of(context), stream, gjs_graph::kCollectNurseryFirst, nullptr);
  static_cast<void>(std::fclose(stream));
  gjs->finish(briefing);
  graph.scripts.push_back(std::move(gjs));
}

}  // namespace gsig::observe::heap
