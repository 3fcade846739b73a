// Types and their instances: GObjects, and nodes, which count their own references.

#include <gobject/gvaluecollector.h>

#include <algorithm>

#include "actions.hpp"
#include "world.hpp"

namespace differential {
namespace {

constexpr std::size_t kMaxInstances = 10;

template <typename Base>
struct WithSlots {
  Base base;
  GCallback slots[kMaxSignals];
};

struct Object {
  GObject base;
  Instance* record;
};

struct Node {
  GTypeInstance base;
  Instance* record;
  unsigned references;
};

bool is_node(gpointer instance) { return G_TYPE_CHECK_INSTANCE_TYPE(instance, node_type()); }

Instance& record_of(GObject* object) { return *reinterpret_cast<Object*>(object)->record; }

Place place_of(Instance& instance) { return {&instance, world->focus.signal, world->focus.detail}; }

template <typename Call>
void sweep(Instance& instance, Call call) {
  for (Emission& emission : world->emissions) {
    emission.swept = emission.swept || emission.place.instance == &instance;
  }
  instance.matching.swept = instance.matching.active;
  const Scoped sweeping(instance.swept_up_to,
                        world->handlers.empty() ? 1 : world->handlers.back().id);
  call();
}

GObjectClass& object_class() { return *G_OBJECT_CLASS(g_type_class_peek(G_TYPE_OBJECT)); }

void dispose(GObject* object) {
  Instance& instance = record_of(object);
  const Scoped disposing(instance.disposing, true);
  say("dispose of ", instance, " begins");
  perform(instance.on_dispose, place_of(instance));
  sweep(instance, [&] { object_class().dispose(object); });
  say("dispose of ", instance, " ends");
  instance.gone = object->ref_count == 1;
}

void finalize(GObject* object) {
  say(record_of(object), " is finalized");
  record_of(object).freed = true;
  object_class().finalize(object);
}

void init_root_class(gpointer klass, gpointer) {
  auto* methods = static_cast<GObjectClass*>(klass);
  methods->dispose = dispose;
  methods->finalize = finalize;
  methods->set_property = [](GObject*, guint, const GValue*, GParamSpec*) {};
  methods->get_property = [](GObject*, guint, GValue*, GParamSpec*) {};
  guint id = 0;
  for (const char* name : {"size", "line-width"}) {
    g_object_class_install_property(
        methods, ++id, g_param_spec_boolean(name, nullptr, nullptr, FALSE, G_PARAM_READWRITE));
  }
}

void on_toggle(gpointer data, GObject*, gboolean is_last) {
  say("o", static_cast<Instance*>(data)->number, " toggles ", is_last ? "down" : "up");
}

void on_weak_notify(gpointer data, GObject*) {
  Instance& instance = *static_cast<Instance*>(data);
  say("weak notify of ", instance);
  perform(instance.on_weak_notify, place_of(instance));
}

gpointer reference_if_any(gpointer node) { return node != nullptr ? reference(node) : nullptr; }

const GTypeValueTable* node_value_table() {
  static GTypeValueTable table{};
  table.value_init = [](GValue*) {};
  table.value_free = [](GValue* value) {
    if (value->data[0].v_pointer != nullptr) {
      unreference(value->data[0].v_pointer);
    }
  };
  table.value_copy = [](const GValue* from, GValue* to) {
    to->data[0].v_pointer = reference_if_any(from->data[0].v_pointer);
  };
  table.value_peek_pointer = [](const GValue* value) { return value->data[0].v_pointer; };
  table.collect_format = table.lcopy_format = "p";
  table.collect_value = [](GValue* value, guint, GTypeCValue* parts, guint) -> gchar* {
    value->data[0].v_pointer = reference_if_any(parts[0].v_pointer);
    return nullptr;
  };
  table.lcopy_value = [](const GValue* value, guint, GTypeCValue* parts, guint) -> gchar* {
    if (parts[0].v_pointer == nullptr) {
      return g_strdup("no place for a node");
    }
    *static_cast<gpointer*>(parts[0].v_pointer) = reference_if_any(value->data[0].v_pointer);
    return nullptr;
  };
  return &table;
}

GType register_interface(const char* name, bool requires_object) {
  const GType type = g_type_register_static_simple(
      G_TYPE_INTERFACE, name, sizeof(WithSlots<GTypeInterface>), nullptr, 0, nullptr, {});
  if (requires_object) {
    g_type_interface_add_prerequisite(type, G_TYPE_OBJECT);
  }
  g_type_default_interface_ref(type);
  return type;
}

void implement(GType type, GType interface) {
  if (G_TYPE_IS_OBJECT(type) || !g_type_is_a(interface, G_TYPE_OBJECT)) {
    say("  which implements ", TypeName{interface});
    const GInterfaceInfo info{};
    g_type_add_interface_static(type, interface, &info);
  }
}

std::string type_name(const char* stem, std::size_t index) {
  return stem + std::to_string(index) + "_" + std::to_string(world->number);
}

// Stock aborts if a sweep's notifier invalidates the closure of a handler yet to be swept.
Instance* pick_mortal(Dice& dice) {
  Instance* instance = pick_instance(dice);
  return instance != nullptr && instance->watched && is_any_sweep_running() ? nullptr : instance;
}

}  // namespace

GType node_type() {
  static const GType type = [] {
    GTypeInfo info{};
    info.class_size = sizeof(WithSlots<GTypeClass>);
    info.instance_size = sizeof(Node);
    info.value_table = node_value_table();
    const GTypeFundamentalInfo fundamental{
        static_cast<GTypeFundamentalFlags>(G_TYPE_FLAG_CLASSED | G_TYPE_FLAG_INSTANTIATABLE |
                                           G_TYPE_FLAG_DERIVABLE | G_TYPE_FLAG_DEEP_DERIVABLE)};
    return g_type_register_fundamental(g_type_fundamental_next(), "Node", &info, &fundamental, {});
  }();
  return type;
}

GType shared_interface_type() {
  static const GType type = register_interface("Shared", true);
  return type;
}

guint slot_offset(GType owner, std::size_t index) {
  std::size_t first = offsetof(WithSlots<GTypeClass>, slots);
  if (G_TYPE_IS_INTERFACE(owner)) {
    first = offsetof(WithSlots<GTypeInterface>, slots);
  } else if (G_TYPE_IS_OBJECT(owner)) {
    first = offsetof(WithSlots<GObjectClass>, slots);
  }
  return first + index * sizeof(GCallback);
}

gpointer reference(gpointer instance) {
  if (!is_node(instance)) {
    return g_object_ref(instance);
  }
  ++static_cast<Node*>(instance)->references;
  return instance;
}

void unreference(gpointer instance) {
  if (!is_node(instance)) {
    return g_object_unref(instance);
  }
  auto* node = static_cast<Node*>(instance);
  if (--node->references == 0) {
    node->record->gone = true;
    sweep(*node->record, [&] { g_signal_handlers_destroy(node); });
    say(*node->record, " is freed");
    node->record->freed = true;
    g_type_free_instance(&node->base);
  }
}

void put(const Instance& instance) {
  put_all("o", instance.number);
  if (instance.freed) {
    put("[freed]");
  } else if (is_node(instance.pointer)) {
    put_all("[refs ", static_cast<Node*>(instance.pointer)->references, "]");
  } else {
    put_all("[refs ", static_cast<GObject*>(instance.pointer)->ref_count,
            If{!instance.gone && g_object_is_floating(instance.pointer), ", floating"}, "]");
  }
}

void define_interface(Dice& dice) {
  const bool requires_object = !dice.chance(40);
  const std::string name = type_name("Interface", world->interfaces.size());
  say("interface ", name, If{requires_object, " requires GObject"});
  world->interfaces.push_back(register_interface(name.c_str(), requires_object));
}

void define_class(Dice& dice) {
  const GType roots[] = {G_TYPE_OBJECT, G_TYPE_OBJECT, G_TYPE_OBJECT,
                         G_TYPE_OBJECT, node_type(),   G_TYPE_INITIALLY_UNOWNED};
  const bool is_root = dice.chance(15) || world->classes.empty();
  const GType parent = is_root ? dice.among(roots) : dice.among(world->classes);
  const bool is_object = G_TYPE_IS_OBJECT(parent);
  const std::string name = type_name("Class", world->classes.size());
  say("class ", name, " derives from ", TypeName{parent});
  const GType type =
      g_type_register_static_simple(parent, name.c_str(), slot_offset(parent, kMaxSignals),
                                    is_root && is_object ? init_root_class : nullptr,
                                    is_object ? sizeof(Object) : sizeof(Node), nullptr, {});
  if (dice.chance(70) && is_root) {
    implement(type, shared_interface_type());
  }
  for (const GType interface : world->interfaces) {
    if (dice.chance(55)) {
      implement(type, interface);
    }
  }
  g_type_class_ref(type);
  world->classes.push_back(type);
}

void create_instance(Dice& dice) {
  if (world->classes.empty() || world->instances.size() == kMaxInstances) {
    return;
  }
  Instance& instance = world->instances.emplace_back();
  instance.number = world->instances.size();
  instance.type = dice.chance(50) ? dice.among(world->classes) : world->classes.back();
  if (G_TYPE_IS_OBJECT(instance.type)) {
    GObject* object = g_object_new_with_properties(instance.type, 0, nullptr, nullptr);
    instance.pointer = object;
    reinterpret_cast<Object*>(object)->record = &instance;
    instance.on_dispose = dice.chance(30) ? pick_behaviour(dice) : Behaviour{};
    instance.on_weak_notify = pick_behaviour(dice);
    if (dice.chance(30)) {
      g_object_weak_ref(object, on_weak_notify, &instance);
    }
    instance.toggled = dice.chance(20);
    if (instance.toggled) {
      g_object_add_toggle_ref(object, on_toggle, &instance);
      g_object_unref(object);
    }
  } else {
    auto* node = reinterpret_cast<Node*>(g_type_create_instance(instance.type));
    instance.pointer = node;
    node->record = &instance;
    node->references = 1;
  }
  say("create ", instance, " of ", TypeName{instance.type});
}

void drop(Instance& instance) {
  if (!instance.held) {
    return;
  }
  say("unref ", instance);
  const Indent indent;
  instance.held = false;
  if (instance.toggled) {
    g_object_remove_toggle_ref(static_cast<GObject*>(instance.pointer), on_toggle, &instance);
  } else {
    unreference(instance.pointer);
  }
}

// In dispose, this brings the object back to life.
void keep_instance(Dice& dice) {
  Instance* instance = pick_instance(dice);
  if (instance != nullptr && !instance->held && !instance->notified_in_dispose) {
    say("ref ", *instance);
    instance->revived = instance->revived || instance->disposing;
    instance->held = true;
    instance->toggled = false;
    reference(instance->pointer);
  }
}

void drop_instance(Dice& dice) {
  if (Instance* instance = pick_mortal(dice)) {
    drop(*instance);
  }
}

void dispose_instance(Dice& dice) {
  Instance* instance = pick_mortal(dice);
  if (instance != nullptr && G_TYPE_IS_OBJECT(instance->type)) {
    say("run_dispose ", *instance);
    const Indent indent;
    g_object_run_dispose(static_cast<GObject*>(instance->pointer));
  }
}

void sweep_instance(Dice& dice) {
  if (Instance* instance = pick_instance(dice)) {
    say("handlers_destroy ", *instance);
    const Indent indent;
    sweep(*instance, [&] { g_signal_handlers_destroy(instance->pointer); });
  }
}

}  // namespace differential
