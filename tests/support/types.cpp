#include "tests/support/types.hpp"

#include <gobject/gvaluecollector.h>

#include "tests/support/trace.hpp"

namespace gsig::test {
namespace {

std::string unused_type_name() {
  static unsigned count = 0;
  return text("Type%u", ++count);
}

Thing& as_thing(GObject* object) { return *reinterpret_cast<Thing*>(object); }

GObjectClass& object_class() { return *G_OBJECT_CLASS(g_type_class_peek(G_TYPE_OBJECT)); }

void note_dying(GObject* thing, const char* step) {
  if (as_thing(thing).notes_death) {
    note(step);
  }
}

void init_thing_class(gpointer klass, gpointer /*data*/) {
  GObjectClass* thing = G_OBJECT_CLASS(klass);
  thing->set_property = [](GObject* object, guint id, const GValue* value, GParamSpec*) {
    as_thing(object).properties[id - 1] = g_value_get_int(value);
  };
  thing->get_property = [](GObject* object, guint id, GValue* value, GParamSpec*) {
    g_value_set_int(value, as_thing(object).properties[id - 1]);
  };
  thing->dispose = [](GObject* object) {
    note_dying(object, "dispose");
    object_class().dispose(object);
    note_dying(object, "chained");
  };
  thing->finalize = [](GObject* object) {
    note_dying(object, "finalize");
    object_class().finalize(object);
  };
  guint id = 0;
  for (const char* name : {"width", "font-size"}) {
    g_object_class_install_property(
        thing, ++id, g_param_spec_int(name, nullptr, nullptr, 0, 999, 0, G_PARAM_READWRITE));
  }
}

gpointer copy_box(gpointer box) {
  note(text("copy:%s", static_cast<Box*>(box)->name));
  return new Box(*static_cast<Box*>(box));
}

void free_box(gpointer box) {
  note(text("free:%s", static_cast<Box*>(box)->name));
  delete static_cast<Box*>(box);
}

void hold_token(GValue* value, gpointer token) {
  note("hold");
  value->data[0].v_pointer = token;
}

GType register_token() {
  static const GTypeValueTable table = {
      .value_init = [](GValue* value) { value->data[0].v_pointer = nullptr; },
      .value_free = [](GValue*) { note("drop"); },
      .value_copy = [](const GValue* from, GValue* to) { hold_token(to, from->data[0].v_pointer); },
      .value_peek_pointer = [](const GValue* value) { return value->data[0].v_pointer; },
      .collect_format = "p",
      .collect_value = [](GValue* value, guint, GTypeCValue* collected, guint) -> char* {
        hold_token(value, collected[0].v_pointer);
        return nullptr;
      },
      .lcopy_format = "p",
      .lcopy_value = [](const GValue* value, guint, GTypeCValue* location, guint) -> char* {
        *static_cast<gpointer*>(location[0].v_pointer) = value->data[0].v_pointer;
        return nullptr;
      },
  };
  GTypeInfo info{};
  info.class_size = sizeof(GTypeClass);
  info.instance_size = sizeof(Token);
  info.value_table = &table;
  const GTypeFundamentalInfo fundamental = {GTypeFundamentalFlags(
      G_TYPE_FLAG_CLASSED | G_TYPE_FLAG_INSTANTIATABLE | G_TYPE_FLAG_DERIVABLE)};
  return g_type_register_fundamental(g_type_fundamental_next(), "Token", &info, &fundamental, {});
}

}  // namespace

GType thing_type() {
  static const GType type = g_type_register_static_simple(
      G_TYPE_OBJECT, "Thing", sizeof(ThingClass), init_thing_class, sizeof(Thing), nullptr, {});
  return type;
}

GType new_subtype(GType parent, GClassInitFunc class_init) {
  return g_type_register_static_simple(parent, unused_type_name().c_str(), sizeof(ThingClass),
                                       class_init, sizeof(Thing), nullptr, {});
}

GType new_interface(GType prerequisite) {
  const GType type = g_type_register_static_simple(G_TYPE_INTERFACE, unused_type_name().c_str(),
                                                   sizeof(Interface), nullptr, 0, nullptr, {});
  g_type_interface_add_prerequisite(type, prerequisite);
  return type;
}

GType new_implementation(GType parent, GType interface, Slot slot) {
  const GType type = new_subtype(parent);
  implement(type, interface, slot);
  return type;
}

void implement(GType type, GType interface, Slot slot) {
  const auto fill = [](gpointer table, gpointer function) {
    static_cast<Interface*>(table)->slot = reinterpret_cast<Slot>(function);
  };
  const GInterfaceInfo info = {fill, nullptr, reinterpret_cast<gpointer>(slot)};
  g_type_add_interface_static(type, interface, &info);
}

ThingClass& class_of(GType type) { return *static_cast<ThingClass*>(g_type_class_ref(type)); }

void note_death_of(GObject* thing) { as_thing(thing).notes_death = true; }

GType box_type() {
  static const GType type = g_boxed_type_register_static("Box", copy_box, free_box);
  return type;
}

GType token_type() {
  static const GType type = register_token();
  return type;
}

GType enum_type() {
  static const GEnumValue values[] = {{-3, "DARK", "dark"}, {0, nullptr, nullptr}};
  static const GType type = g_enum_register_static("Shade", values);
  return type;
}

GType flags_type() {
  static const GFlagsValue values[] = {{1U << 31, "TOP", "top"}, {0, nullptr, nullptr}};
  static const GType type = g_flags_register_static("Edges", values);
  return type;
}

}  // namespace gsig::test
