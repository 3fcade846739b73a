#include "population.hpp"

#include "../stress/support.hpp"

namespace cost {
namespace {

void on_signal() { ++Population::calls; }
void on_signal_too() { Population::calls += 2; }
void on_release(gpointer /*data*/, GClosure* /*closure*/) { ++Population::calls; }
void chain_up(gpointer instance) { g_signal_chain_from_overridden_handler(instance); }

// Stock takes quadratic time over the handlers of one receiver, and fails past 65,535.
constexpr std::size_t kMostOnOneReceiver = 1000;

}  // namespace

Population::Population(const Shape& shape)
    : shape(shape),
      type(stress::new_type()),
      names(std::max(
          {shape.signals, 3, value_of(shape.signal, shape.handlers - 1, shape.handlers) + 1})),
      signals(names.size()),
      objects(shape.objects),
      connections(objects.size() * shape.handlers),
      subtypes_(shape.overrides),
      hooks_(shape.hooks),
      receivers_(connections.size() + 2) {
  for (std::size_t i = 0; i < names.size(); ++i)
    names[i] = "signal-" + std::to_string(i);
  for (GType& subtype : subtypes_)
    g_type_class_ref(subtype = stress::new_type(type));
  g_type_class_ref(type);
  for (std::size_t i = 0; i < connections.size(); ++i) {
    Connection& connection = connections[i];
    // Signals with the highest ids come first, against the order of a search.
    connection.signal = value_for(shape.signal, shape.inverted ? connections.size() - 1 - i : i);
    connection.name = names[connection.signal];
    if (const int detail = value_for(shape.detail, i); detail != 0) {
      const std::string text = "detail-" + std::to_string(detail);
      connection.detail = g_quark_from_string(text.c_str());
      connection.name += "::" + text;
    }
    connection.function = value_for(shape.function, i) % 2 == 0 ? on_signal : on_signal_too;
  }
}

int Population::value_for(Spread spread, std::size_t connection) const {
  return value_of(spread, static_cast<int>(connection % shape.handlers), shape.handlers);
}

bool Population::is_chosen(Spread spread, std::size_t connection) const {
  return spread != Spread::one && (value_for(spread, connection) == 0) != shape.inverted;
}

void Population::register_signals() {
  const auto flags = static_cast<GSignalFlags>(G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED |
                                               (shape.may_recurse ? 0 : G_SIGNAL_NO_RECURSE));
  for (std::size_t i = 0; i < signals.size(); ++i)
    signals[i] = g_signal_new_class_handler(names[i].c_str(), type, flags,
                                            shape.has_class_closure ? on_signal : nullptr, nullptr,
                                            nullptr, nullptr, G_TYPE_NONE, 0);
}

void Population::override_signal() {
  for (const GType subtype : subtypes_)
    g_signal_override_class_handler(names[0].c_str(), subtype, G_CALLBACK(chain_up));
}

void Population::add_hooks() {
  const GSignalEmissionHook hook = [](auto...) -> gboolean { return ++calls != 0; };
  for (std::size_t i = 0; i < hooks_.size(); ++i)
    hooks_[i] = g_signal_add_emission_hook(signals[0], connections[i % connections.size()].detail,
                                           hook, nullptr, nullptr);
}

void Population::remove_hooks() {
  for (std::size_t i = 0; i < hooks_.size(); ++i)
    g_signal_remove_emission_hook(signals[0], hooks_[shape.inverted ? hooks_.size() - 1 - i : i]);
}

void Population::create_objects() {
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const GType chosen = subtypes_.empty() ? type : subtypes_[i % subtypes_.size()];
    objects[i] = stress::new_object(chosen).release();
  }
}

void Population::connect() {
  for (std::size_t i = 0; i < connections.size(); ++i) {
    Connection& c = connections[i];
    c.instance = objects[i / shape.handlers];
    const bool after = is_chosen(shape.after, i);
    const GConnectFlags flags = after ? G_CONNECT_AFTER : G_CONNECT_DEFAULT;
    const Form form = shape.form == Form::mixed ? static_cast<Form>(i % 4) : shape.form;
    const std::size_t data =
        shape.data == Spread::each ? i : i - i % kMostOnOneReceiver + value_for(shape.data, i);
    GObject*& receiver = receivers_[data];
    if (form == Form::object && receiver == nullptr)
      receiver = stress::new_object().release();
    c.data = form == Form::object ? static_cast<gpointer>(receiver) : &receiver;
    if (form == Form::object) {
      c.id = g_signal_connect_object(c.instance, c.name.c_str(), c.function, c.data, flags);
    } else if (form == Form::closure) {
      c.closure = g_cclosure_new(c.function, c.data, nullptr);
      c.id =
          g_signal_connect_closure_by_id(c.instance, signals[c.signal], c.detail, c.closure, after);
    } else {
      c.id = g_signal_connect_data(c.instance, c.name.c_str(), c.function, c.data,
                                   form == Form::notified ? on_release : nullptr, flags);
    }
  }
}

void Population::block() {
  for (std::size_t i = 0; i < connections.size(); ++i)
    if (is_chosen(shape.blocked, i))
      g_signal_handler_block(connections[i].instance, connections[i].id);
}

void Population::destroy_receivers() {
  for (GObject*& receiver : receivers_)
    g_clear_object(&receiver);
}

void Population::destroy_objects() {
  for (GObject*& object : objects)
    g_clear_object(&object);
}

void Population::inside_emissions(const std::function<void()>& body) {
  static const guint nest = stress::new_signal(G_TYPE_OBJECT, "nest");
  int remaining = shape.depth;
  std::function<void()> descend = [&] {
    remaining-- > 0 ? g_signal_emit(objects[0], nest, 0) : body();
  };
  if (shape.depth == 0)
    return body();
  const auto call = [](std::function<void()>* function) { (*function)(); };
  const gulong id = g_signal_connect_swapped(objects[0], "nest", stress::callback(call), &descend);
  descend();
  if (g_signal_handler_is_connected(objects[0], id))
    g_signal_handler_disconnect(objects[0], id);
}

}  // namespace cost
