// Connecting, blocking, finding and disconnecting handlers.

#include <algorithm>
#include <utility>

#include "actions.hpp"
#include "callees.hpp"

namespace differential {
namespace {

constexpr std::size_t kMaxHandlers = 250;

// Stock aborts when it lets go of a swept handler and finds that the signal has new ones.
bool may_connect(const Place& place) {
  return place.instance != nullptr && world->handlers.size() < kMaxHandlers &&
         !place.instance->matching.swept &&
         std::none_of(world->emissions.begin(), world->emissions.end(), [&](const Emission& each) {
           return each.swept && each.place.instance == place.instance &&
                  each.place.signal == place.signal;
         });
}

void record(const Handler& handler, Datum* datum) {
  say("  = ", handler.id);
  if (handler.id == 0) {
    return;
  }
  Handler& recorded = world->handlers.emplace_back(handler);
  if (handler.function != nullptr) {
    handler.function->handler = &recorded;
  }
  if (datum != nullptr) {
    datum->places.push_back(handler.place);
  }
}

Function& pick_function(Dice& dice, Signal& signal) {
  if (dice.chance(25) && !world->functions.empty()) {
    Function& used = dice.among(world->functions);
    if (used.role == Role::handler && used.signal->signature == signal.signature) {
      return used;
    }
  }
  return make_function(dice, signal, Role::handler);
}

Datum& pick_datum(Dice& dice) {
  if (dice.chance(20) && !world->data.empty()) {
    Datum& used = dice.among(world->data);
    ++used.users;
    return used;
  }
  return make_datum(dice);
}

struct Flags {
  bool after;
  bool swapped;

  explicit Flags(Dice& dice) : after(dice.chance(30)), swapped(dice.chance(20)) {}
  [[nodiscard]] GConnectFlags get() const {
    return static_cast<GConnectFlags>((after ? G_CONNECT_AFTER : 0) |
                                      (swapped ? G_CONNECT_SWAPPED : 0));
  }
  friend void put(const Flags& flags) {
    put_all(If{flags.after, " after"}, If{flags.swapped, " swapped"});
  }
};

void connect_function_at(Dice& dice, Place place, bool may_act) {
  const std::string name = pick_name(dice, place);
  if (!may_connect(place)) {
    return;
  }
  Function& function = pick_function(dice, *place.signal);
  Datum* datum = dice.chance(8) ? nullptr : &pick_datum(dice);
  const bool notifies = !dice.chance(30) && datum != nullptr;
  const Flags flags(dice);
  if (!may_act) {
    function.behaviour = {};
  }
  say("connect_data ", *place.instance, " \"", name, "\" ", function, " ", Address{datum},
      If{notifies, " with a notifier"}, notifies ? datum->on_release : Behaviour{}, flags);
  const gulong id =
      g_signal_connect_data(place.instance->pointer, name.c_str(), function.address, datum,
                            notifies ? on_data_destroyed : nullptr, flags.get());
  record({id, place, &function, datum}, notifies ? datum : nullptr);
}

void connect_object_at(Dice& dice, Place place) {
  const std::string name = pick_name(dice, place);
  Instance* object = dice.chance(5) ? nullptr : find_instance(G_TYPE_OBJECT, dice.roll());
  if (!may_connect(place)) {
    return;
  }
  Function& function = pick_function(dice, *place.signal);
  const Flags flags(dice);
  gpointer data = nullptr;
  if (object != nullptr) {
    object->watched = true;
    data = object->pointer;
  }
  say("connect_object ", *place.instance, " \"", name, "\" ", function, " ", Address{data}, flags);
  const gulong id = g_signal_connect_object(place.instance->pointer, name.c_str(), function.address,
                                            data, flags.get());
  record({id, place, &function, data, object}, nullptr);
}

bool may_reconnect(const Closure& closure, const Place& place) {
  const std::vector<Place>& places = closure.datum->places;
  const bool fits = closure.function == nullptr
                        ? closure.signal == place.signal
                        : closure.foreign || closure.signal->signature == place.signal->signature;
  // The death of a watched object cannot be put off until stock could cope with two connections.
  const bool is_twin = std::any_of(places.begin(), places.end(), [&](const Place& other) {
    return other.instance == place.instance;
  });
  return fits && closure.role == Role::handler && !closure.pointer->is_invalid &&
         !(closure.datum->watching && is_twin);
}

// The running handler, or one that suits the purpose, or now and then any.
template <typename Suits>
Handler* pick_handler(Dice& dice, Suits suits) {
  const unsigned choice = dice.roll();
  Handler* running = world->focused_handler;
  if (choice < 64 && running != nullptr && !running->place.instance->gone) {
    return running;
  }
  std::vector<Handler*> near;
  std::vector<Handler*> all;
  for (Handler& handler : world->handlers) {
    if (!handler.place.instance->gone) {
      all.push_back(&handler);
      if (!handler.disconnected && suits(handler) &&
          (choice >= 180 || handler.place.instance == world->focus.instance)) {
        near.push_back(&handler);
      }
    }
  }
  const std::vector<Handler*>& candidates = near.empty() || choice >= 240 ? all : near;
  return candidates.empty() ? nullptr : dice.among(candidates);
}

Handler* pick_handler(Dice& dice) {
  return pick_handler(dice, [](const Handler&) { return true; });
}

// Now and then the wrong one.
Instance& pick_owner(Dice& dice, const Handler& handler) {
  return dice.chance(4) ? *find_instance(G_TYPE_INVALID, dice.roll()) : *handler.place.instance;
}

// The arguments of the functions that match handlers, mostly those of one handler.
struct Criteria {
  Place place;
  unsigned mask = 0;
  Closure* closure = nullptr;
  GCallback function = nullptr;
  gpointer data = nullptr;

  Criteria(Dice& dice, const Handler& model) : place(model.place) {
    constexpr unsigned kUsual[] = {G_SIGNAL_MATCH_DATA, G_SIGNAL_MATCH_FUNC | G_SIGNAL_MATCH_DATA,
                                   G_SIGNAL_MATCH_FUNC, G_SIGNAL_MATCH_ID, G_SIGNAL_MATCH_CLOSURE};
    mask = dice.chance(50) ? dice.below(G_SIGNAL_MATCH_MASK + 1) : dice.among(kUsual);
    const Handler& other = dice.chance(15) ? dice.among(world->handlers) : model;
    if (model.closure != nullptr && model.closure->held) {
      closure = model.closure;
    }
    function = other.function != nullptr ? other.function->address : nullptr;
    data = model.object == nullptr || !model.object->gone ? model.data : nullptr;
    place.signal = dice.chance(10) ? other.place.signal : place.signal;
    place.detail = dice.chance(10) ? 0 : place.detail;
  }

  template <typename Result>
  Result apply(const char* name, Result (*operation)(gpointer, GSignalMatchType, guint, GQuark,
                                                     GClosure*, gpointer, gpointer)) const {
    const auto has = [&](unsigned bit) { return (mask & bit) != 0; };
    say(name, " ", place, " c", closure != nullptr ? closure->number : 0, " ", address_of(function),
        " ", Address{data}, " by", If{has(G_SIGNAL_MATCH_ID), " ID"},
        If{has(G_SIGNAL_MATCH_DETAIL), " DETAIL"}, If{has(G_SIGNAL_MATCH_CLOSURE), " CLOSURE"},
        If{has(G_SIGNAL_MATCH_FUNC), " FUNC"}, If{has(G_SIGNAL_MATCH_DATA), " DATA"},
        If{has(G_SIGNAL_MATCH_UNBLOCKED), " UNBLOCKED"});
    const Indent indent;
    const Result result =
        operation(place.instance->pointer, static_cast<GSignalMatchType>(mask), place.signal->id,
                  place.detail, closure != nullptr ? closure->pointer : nullptr,
                  reinterpret_cast<gpointer>(function), data);
    say("= ", result);
    return result;
  }
};

void list_connected() {
  start_line();
  put("connected:");
  for (Handler& handler : world->handlers) {
    if (!handler.place.instance->gone) {
      handler.disconnected =
          !g_signal_handler_is_connected(handler.place.instance->pointer, handler.id);
      if (!handler.disconnected) {
        put_all(" ", handler.id);
      }
    }
  }
  put("\n");
}

}  // namespace

void connect_function(Dice& dice) {
  if (const Place place = pick_place(dice); place.instance != nullptr) {
    connect_function_at(dice, place, true);
  }
}

void connect_object(Dice& dice) {
  if (const Place place = pick_place(dice); place.instance != nullptr) {
    connect_object_at(dice, place);
  }
}

// Enough handlers for a store to change how it keeps them.
void connect_many(Dice& dice) {
  const Place first = pick_place(dice);
  for (unsigned count = 2 + dice.below(70); count > 0 && first.instance != nullptr; --count) {
    const Scoped focus(world->focus, first);
    const Place place = pick_place(dice);
    if (dice.chance(10)) {
      connect_object_at(dice, place);
    } else {
      connect_function_at(dice, place, count % 8 == 0);
    }
  }
}

void connect_closure(Dice& dice) {
  Place place = pick_place(dice);
  if (place.instance == nullptr) {
    return;
  }
  const bool by_name = dice.chance(50);
  const std::string name = by_name ? pick_name(dice, place) : "";
  if (!may_connect(place) || place.signal->id == 0) {
    return;
  }
  Closure* used = dice.chance(35) ? pick_closure(dice) : nullptr;
  Closure& closure = used != nullptr && may_reconnect(*used, place)
                         ? *used
                         : make_closure(dice, *place.signal, Role::handler);
  const bool after = dice.chance(30);
  gpointer instance = place.instance->pointer;
  gulong id = 0;
  if (by_name) {
    say("connect_closure ", *place.instance, " \"", name, "\" ", closure, If{after, " after"});
    id = g_signal_connect_closure(instance, name.c_str(), closure.pointer, after);
  } else {
    say("connect_closure_by_id ", place, " ", closure, If{after, " after"});
    id = g_signal_connect_closure_by_id(instance, place.signal->id, place.detail, closure.pointer,
                                        after);
  }
  gpointer data = closure.pointer->data;
  const auto object =
      std::find_if(world->instances.begin(), world->instances.end(),
                   [&](Instance& each) { return !each.freed && each.pointer == data; });
  record({id, place, closure.function, data, object != world->instances.end() ? &*object : nullptr,
          &closure},
         closure.datum);
  settle(dice, closure);
}

void disconnect(Dice& dice) {
  Handler* handler = pick_handler(dice);
  if (handler == nullptr) {
    return;
  }
  const Instance& instance = pick_owner(dice, *handler);
  if (handler->id <= instance.swept_up_to) {
    return;  // Stock aborts if the sweep has yet to reach it.
  }
  const bool clears = dice.chance(20);
  say(clears ? "clear_signal_handler " : "disconnect ", instance, " ", handler->id);
  const Indent indent;
  handler->disconnected = true;
  if (clears) {
    gulong id = handler->id;
    (g_clear_signal_handler)(&id, instance.pointer);
    say("leaves ", id);
  } else {
    g_signal_handler_disconnect(instance.pointer, handler->id);
  }
}

void block(Dice& dice) {
  if (Handler* handler = pick_handler(dice)) {
    const Instance& instance = pick_owner(dice, *handler);
    say("block ", instance, " ", handler->id);
    ++handler->blocks;
    g_signal_handler_block(instance.pointer, handler->id);
  }
}

void unblock(Dice& dice) {
  if (Handler* handler = pick_handler(dice, [](const Handler& each) { return each.blocks > 0; })) {
    const Instance& instance = pick_owner(dice, *handler);
    say("unblock ", instance, " ", handler->id);
    handler->blocks -= handler->blocks > 0 ? 1 : 0;
    g_signal_handler_unblock(instance.pointer, handler->id);
  }
}

void act_on_matches(Dice& dice) {
  const Handler* model = pick_handler(dice);
  if (model == nullptr) {
    return;
  }
  const unsigned operation = dice.below(4);
  const Criteria criteria(dice, *model);
  if (operation == 2) {
    criteria.apply("block_matched", g_signal_handlers_block_matched);
  } else if (operation == 3) {
    criteria.apply("unblock_matched", g_signal_handlers_unblock_matched);
  } else {
    Instance::Matching& matching = criteria.place.instance->matching;
    const bool is_outermost = !std::exchange(matching.active, true);
    criteria.apply("disconnect_matched", g_signal_handlers_disconnect_matched);
    if (is_outermost) {
      matching = {};
    }
  }
}

void query_handlers(Dice& dice) {
  const unsigned query = dice.below(4);
  if (query == 0) {
    list_connected();
  } else if (query == 1) {
    if (const Handler* model = pick_handler(dice)) {
      Criteria(dice, *model).apply("find", g_signal_handler_find);
    }
  } else if (const Place place = pick_place(dice); place.instance != nullptr) {
    const bool may_be_blocked = dice.chance(50);
    say("has_handler_pending ", place, If{may_be_blocked, " even if blocked"});
    say("  = ",
        g_signal_has_handler_pending(place.instance->pointer, place.signal->id, place.detail,
                                     may_be_blocked),
        ", with ", g_signal_get_invocation_hint(place.instance->pointer));
  }
}

}  // namespace differential
