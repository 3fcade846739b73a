// The types, signals, objects and handlers of a Shape, made with GLib's public API alone.
//
// Invariant: all of the test's own memory is allocated by the constructor.
#pragma once

#include <glib-object.h>

#include <functional>
#include <string>
#include <vector>

#include "shape.hpp"

namespace cost {

// What a handler is connected with, or what a search asks for.
struct Connection {
  GObject* instance = nullptr;
  int signal = 0;  // An index into Population::signals.
  GQuark detail = 0;
  std::string name;
  GCallback function = nullptr;
  gpointer data = nullptr;
  GClosure* closure = nullptr;
  gulong id = 0;
};

class Population {
 public:
  explicit Population(const Shape& shape);

  // In this order. The last three can be repeated once the handlers or the objects have gone.
  void register_signals();
  void override_signal();
  void add_hooks();
  void create_objects();
  void connect();
  void block();

  void remove_hooks();
  void destroy_receivers();
  void destroy_objects();

  // Runs `body` at the shape's depth.
  void inside_emissions(const std::function<void()>& body);

  const Shape shape;
  const GType type;
  std::vector<std::string> names;
  std::vector<guint> signals;
  std::vector<GObject*> objects;
  std::vector<Connection> connections;  // Those of one object lie together.
  static inline long calls = 0;

 private:
  [[nodiscard]] int value_for(Spread spread, std::size_t connection) const;
  [[nodiscard]] bool is_chosen(Spread spread, std::size_t connection) const;

  std::vector<GType> subtypes_;
  std::vector<gulong> hooks_;
  std::vector<GObject*> receivers_;
};

}  // namespace cost
