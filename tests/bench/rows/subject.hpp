// The objects that the rows work on, with their signals and handlers.
//
// Invariants:
//  - One abstract class owns every signal, and every object is of a subclass, as in real programs.
//  - A handler counts its call only if its arguments arrived.
#pragma once

#include <glib-object.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace bench {

struct Event {
  int weight = 1;
};

// Each is G_SIGNAL_RUN_LAST, and all but `detailed` and `offered` have a slot in the class.
struct Signals {
  guint changed;   // void (int)
  guint detailed;  // void (int), with details
  guint offered;   // gboolean (int, double, string, object), with an accumulator
  guint event;     // gboolean (Event) as in GTK: a generated marshaller and its own accumulator
  guint va_event;  // The same, with the generated va marshaller too
  GParamSpec* level;
};

// Filled when the first object is made.
extern Signals signals;

enum class Slots { empty, filled };

struct Unref {
  void operator()(GObject* object) const { g_object_unref(object); }
};
using Object = std::unique_ptr<GObject, Unref>;

// The size of a crowd of objects, whose handlers do not fit in the processor's caches.
constexpr std::size_t crowd_size = 100'000;

Object make_object(Slots slots = Slots::empty);
std::vector<Object> make_objects(std::size_t count, Slots slots = Slots::empty);

void on_changed(GObject* object, int weight, gpointer data);
gboolean on_offered(GObject* object, int weight, double number, const char* text, GObject* other,
                    gpointer data);
gboolean on_event(GObject* object, const Event* event, gpointer data);
void on_notify(GObject* object, GParamSpec* property, gpointer data);

// Connects `callback` `count` times, with handler_data(0) and upwards as its data.
void connect(GObject* object, const char* signal, GCallback callback, int count = 1);
gpointer handler_data(int index);

inline void connect_changed(GObject* object, int count = 1) {
  connect(object, "changed", G_CALLBACK(on_changed), count);
}

inline void emit_changed(GObject* object) { g_signal_emit(object, signals.changed, 0, 1); }

}  // namespace bench
