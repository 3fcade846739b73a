#include "observe/heap/python_graph.hpp"

#include <string_view>
#include <utility>

#include "observe/heap/script_nodes.hpp"
#include "observe/heap/symbols.hpp"

namespace gsig::observe::heap {
namespace python_graph {
namespace {

struct Type;

// These are as in every CPython 3 that has a GIL.
struct Object {
  std::uintptr_t references;
  const Type* type;
};

using Visitor = int (*)(const Object*, void*);

struct Type {
  static constexpr unsigned long kIsOnHeap = 1UL << 9;
  static constexpr unsigned long kIsContainer = 1UL << 14;
  static constexpr unsigned long kIsString = 1UL << 28;
  static constexpr unsigned long kIsType = 1UL << 31;

  Object object;
  std::size_t size;
  const char* name;
  std::array<Address, 17> other_slots;
  unsigned long flags;
  const char* documentation;
  int (*traverse)(const Object*, Visitor, void*);
};

// These two are from <pygobject.h>.
struct Wrapper {
  static constexpr unsigned kUsesToggleReference = 1;

  Object object;
  GObject* wrapped;
  Object* dictionary;
  Object* weak_references;
  unsigned flags;
};

struct Closure {
  GClosure closure;
  std::array<const Object*, 3> owned;  // The callback, its extra arguments, and what is swapped in.
};

// What PyGObject attaches to an object. Versions without toggle references keep the instance's
// dictionary there, beyond its wrapper's life. The others have a GSList in its place.
struct InstanceData {
  const Type* type;
  const Object* dictionary;
};

class PythonGraph final : public ScriptNames {
 public:
  explicit PythonGraph(Graph& graph) : graph_{graph}, nodes_{graph} {}

  [[nodiscard]] bool can_read() const {
    auto* is_initialized = find_symbol<int()>("Py_IsInitialized");
    return is_initialized != nullptr && is_initialized() != 0 && function_type_ != nullptr &&
           function_type_->object.type == find_symbol<Type>("PyType_Type");
  }

  void add(NativeGraph& native, const Briefing& briefing) {
    for (NodeId node = 0; node < nodes_.first(); ++node) {
      const Address wrapper = native.qdata(node, briefing.python_wrapper);
      if (wrapper != 0 && at<const Wrapper>(wrapper)->wrapped == &graph_.object(node)) {
        nodes_[wrapper];
        wrapped_.push_back(node);
        native.explain(wrapper + offsetof(Wrapper, wrapped), node);
      }
    }
    add_dictionaries(native, briefing);
    for (Link& link : graph_.links) {
      if (link.handler->target.is_marshaller &&
          holds(briefing.pygobject_code, link.handler->target.code))
        add_link(link, native, briefing);
    }
    for (NodeId node = nodes_.first(); node < nodes_.end(); ++node) {
      graph_.progress.step();
      if (node - nodes_.first() < wrapped_.size())
        add_wrapper(node, wrapped_[node - nodes_.first()]);
      else
        add_object(node);
    }
    for (NodeId node = nodes_.first(); node < nodes_.end(); ++node) {
      // Newer versions keep flags in the upper half.
      graph_.nodes[node].is_root = static_cast<std::uint32_t>(object(node).references) > seen(node);
    }
  }

  [[nodiscard]] bool has(NodeId node) const override { return nodes_.has(node); }

  [[nodiscard]] std::string class_of(NodeId node) const override {
    return has(node) ? object(node).type->name : "";
  }

  [[nodiscard]] std::string variable(std::span<const NodeId> path) const override {
    // The last of the path's own objects is the captive, or its wrapper.
    path = path.first(path.size() - (has(path.back()) ? 0 : 1));
    if (path.size() == 2 && class_of(path[0]) == "method")
      return "self";
    const bool is_in_cell = path.size() == 4 && object(path[0]).type == function_type_ &&
                            class_of(path[1]) == "tuple" && class_of(path[2]) == "cell";
    return is_in_cell ? name_of_cell(object(path[0]), object(path[1]), object(path[2])) : "";
  }

  [[nodiscard]] NodeId object_of(NodeId wrapper) const override {
    const std::size_t index = wrapper - nodes_.first();
    return index < wrapped_.size() ? wrapped_[index] : kNoNode;
  }

 private:
  [[nodiscard]] const Object& object(NodeId node) const {
    return *at<const Object>(graph_.nodes[node].address);
  }

  std::uint32_t& seen(NodeId node) {
    seen_.resize(nodes_.end() - nodes_.first());
    return seen_[node - nodes_.first()];
  }

  // Classes, modules and globals are taken to live. So what they refer to is a root. Strings are
  // there because a handler may be one of many that each serve a key.
  void refer(NodeId from, const Object* to) {
    if (to == nullptr || to == globals_ || to->type == module_type_ ||
        (to->type->flags & Type::kIsType) != 0 ||
        (to->type->flags & (Type::kIsContainer | Type::kIsString)) == 0)
      return;
    const NodeId node = nodes_[word(to)];
    graph_.add_edge(from, node);
    seen(node) += is_counting_ ? 1 : 0;
  }

  void add_dictionaries(const NativeGraph& native, const Briefing& briefing) {
    const Type* dictionary_type = find_symbol<Type>("PyDict_Type");
    for (NodeId node = 0; node < nodes_.first(); ++node) {
      const Address data = native.qdata(node, briefing.python_data);
      const Object* dictionary = data != 0 ? at<const InstanceData>(data)->dictionary : nullptr;
      if (dictionary != nullptr && dictionary->type == dictionary_type)
        refer(node, dictionary);
    }
  }

  void add_link(Link& link, const NativeGraph& native, const Briefing& briefing) {
    const auto& closure = *reinterpret_cast<const Closure*>(link.handler->closure);
    is_counting_ = closure.closure.ref_count <= 1U + closure.closure.in_marshal;
    for (const Object* owned : closure.owned) {
      refer(link.node, owned);
    }
    is_counting_ = true;
    link.may_release = true;
    // PyGObject shows the collector an object's closures while the wrapper has its only reference.
    link.is_collectable = link.emitter != kNoNode && graph_.is(link.emitter, Node::Kind::object) &&
                          graph_.object(link.emitter).ref_count == 1 &&
                          native.qdata(link.emitter, briefing.python_wrapper) != 0;
  }

  void add_wrapper(NodeId node, NodeId wrapped) {
    auto& wrapper = *at<Wrapper>(graph_.nodes[node].address);
    // Without its object it does not show those closures, which have their edges already. Nor does
    // it attach data to the object, which would change the heap that is being examined.
    GObject* const instance = std::exchange(wrapper.wrapped, nullptr);
    traverse(node);
    wrapper.wrapped = instance;
    graph_.add_edge(node, wrapped);
    if ((wrapper.flags & Wrapper::kUsesToggleReference) != 0 && wrapper.wrapped->ref_count > 1) {
      graph_.add_edge(wrapped, node);
      ++seen(node);
    }
  }

  void add_object(NodeId node) {
    const Type& type = *object(node).type;
    // The classes of extensions have their module in their name.
    graph_.nodes[node].is_instance =
        (type.flags & Type::kIsOnHeap) != 0 && (type.flags & Type::kIsString) == 0 &&
        std::string_view{type.name}.find('.') == std::string_view::npos;
    traverse(node);
  }

  void traverse(NodeId node) {
    const Object& from = object(node);
    if ((from.type->flags & Type::kIsContainer) == 0 || from.type->traverse == nullptr)
      return;
    current_ = node;
    globals_ = from.type == function_type_ ? globals_of_(&from) : nullptr;
    from.type->traverse(
        &from,
        [](const Object* to, void* data) {
          auto& self = *static_cast<PythonGraph*>(data);
          self.refer(self.current_, to);
          return 0;
        },
        this);
  }

  // Asking allocates, and so takes the GIL. No collection may run the program's finalizers.
  [[nodiscard]] static std::string name_of_cell(const Object& function, const Object& cells,
                                                const Object& cell) {
    auto* disable_collector = find_symbol<int()>("PyGC_Disable");
    if (disable_collector == nullptr || find_symbol<int()>("PyGILState_Check")() == 0)
      return {};
    disable_collector();
    auto* item = find_symbol<const Object*(const Object*, ssize_t)>("PyTuple_GetItem");
    auto* size = find_symbol<ssize_t(const Object*)>("PyTuple_Size");
    const Object* names = find_symbol<const Object*(const Object*, const char*)>(
        "PyObject_GetAttrString")(
        find_symbol<const Object*(const Object*)>("PyFunction_GetCode")(&function), "co_freevars");
    for (ssize_t index = 0; names != nullptr && index < std::min(size(names), size(&cells));
         ++index) {
      const char* name =
          item(&cells, index) == &cell
              ? find_symbol<const char*(const Object*)>("PyUnicode_AsUTF8")(item(names, index))
              : nullptr;
      if (name != nullptr)
        return name;
    }
    return {};
  }

  const Type* function_type_ = find_symbol<Type>("PyFunction_Type");
  const Type* module_type_ = find_symbol<Type>("PyModule_Type");
  const Object* (*globals_of_)(const Object*) =
      find_symbol<const Object*(const Object*)>("PyFunction_GetGlobals");

  Graph& graph_;
  ScriptNodes nodes_;
  std::vector<NodeId> wrapped_;      // For each of the first nodes, which are the wrappers.
  std::vector<std::uint32_t> seen_;  // How many of each object's references are edges.
  NodeId current_ = kNoNode;
  const Object* globals_ = nullptr;  // Of the current node, if it is a function.
  bool is_counting_ = true;          // False for a closure that something else holds too.
};

}  // namespace
}  // namespace python_graph

void add_python_objects(Graph& graph, NativeGraph& native, const Briefing& briefing) {
  if (briefing.pygobject_code.empty())
    return;
  auto python = std::make_unique<python_graph::PythonGraph>(graph);
  if (!python->can_read())
    return;
  python->add(native, briefing);
  graph.scripts.push_back(std::move(python));
}

}  // namespace gsig::observe::heap
