// GTypes for tests to put signals on and to pass as arguments.
//
// Invariant: signals are permanent, so each new_ function registers a type that nobody has used.
#pragma once

#include <glib-object.h>

#include <cstddef>

namespace gsig::test {

// A class function for a signal without parameters. A void signal ignores the result.
using Slot = int (*)(gpointer instance, gpointer data);

// An object with the int properties "width" and "font-size".
struct Thing {
  GObject parent;
  int properties[2];
  // Notes "dispose" and "chained" around chaining up, and "finalize".
  bool notes_death;
};

struct ThingClass {
  GObjectClass parent;
  Slot slot;
};

struct Interface {
  GTypeInterface parent;
  Slot slot;
};

inline constexpr guint kClassSlot = offsetof(ThingClass, slot);
inline constexpr guint kInterfaceSlot = offsetof(Interface, slot);

[[nodiscard]] GType thing_type();
// Its class is not initialized yet.
[[nodiscard]] GType new_subtype(GType parent, GClassInitFunc class_init = nullptr);
[[nodiscard]] GType new_interface(GType prerequisite = G_TYPE_OBJECT);
// A subtype of `parent` that implements `interface`, with `slot` in its table.
[[nodiscard]] GType new_implementation(GType parent, GType interface, Slot slot = nullptr);
void implement(GType type, GType interface, Slot slot = nullptr);
[[nodiscard]] ThingClass& class_of(GType type);
void note_death_of(GObject* thing);

// A boxed type that notes "copy:NAME" and "free:NAME".
struct Box {
  const char* name;
  int content = 0;
};
[[nodiscard]] GType box_type();

// An instance of a fundamental type of its own. A GValue that holds one notes "hold" and "drop".
struct Token {
  GTypeInstance parent;
  guint8 payload[sizeof(GObject)];
};
[[nodiscard]] GType token_type();

[[nodiscard]] GType enum_type();
[[nodiscard]] GType flags_type();

}  // namespace gsig::test
