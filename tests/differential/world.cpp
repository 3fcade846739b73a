#include "world.hpp"

#include <algorithm>
#include <cstring>

#include "actions.hpp"
#include "callees.hpp"

namespace differential {
namespace {

constexpr unsigned kMaxScriptDepth = 5;
constexpr const char* kDetails[] = {"size", "line-width", "line_width", ":odd::one"};

void announce(Release release) {
  say("d", release.datum->number, " ", release.event);
  const std::vector<Place>& places = release.datum->places;
  perform(release.datum->on_release, places.empty() ? world->focus : places.back());
}

void announce_postponed_releases() {
  std::vector<Release>& postponed = world->postponed;
  for (;;) {
    auto first = postponed.end();
    for (auto each = postponed.begin(); each != postponed.end(); ++each) {
      if (!may_be_held_back(*each->datum) &&
          (first == postponed.end() || each->datum->number < first->datum->number ||
           (each->datum == first->datum && std::strcmp(each->event, first->event) < 0))) {
        first = each;
      }
    }
    if (first == postponed.end()) {
      return;
    }
    const Release release = *first;
    postponed.erase(first);
    say("by now:");
    const Indent indent;
    announce(release);
  }
}

void run_script(unsigned script) {
  for (const Step& step : *world->program) {
    if (step.script != script || (script != 0 && world->fuel == 0)) {
      continue;
    }
    world->fuel -= script != 0 ? 1 : 0;
    const Action& action = actions()[step.action];
    if (action.is(Action::removes)) {
      for (Instance& instance : world->instances) {
        instance.matching.disturbed = instance.matching.active;
      }
    }
    Dice dice(step);
    action.run(dice);
    announce_postponed_releases();
  }
}

void begin() {
  g_type_class_ref(G_TYPE_OBJECT);
  GSignalQuery query;
  g_signal_query(g_signal_lookup("notify", G_TYPE_OBJECT), &query);
  Signal& notify = world->signals.emplace_back();
  notify.id = query.signal_id;
  notify.name = query.signal_name;
  notify.owner = query.itype;
  notify.flags = query.signal_flags;
  notify.signature.parameters = {G_TYPE_PARAM};
  notify.slot_offset = G_STRUCT_OFFSET(GObjectClass, notify);
  world->param_spec = g_param_spec_ref_sink(g_param_spec_pointer("lone", nullptr, nullptr, {}));
}

void end() {
  say("the end");
  world->fuel = 0;
  for (const Hook& hook : world->hooks) {
    if (hook.id != 0 && !hook.released) {
      g_signal_remove_emission_hook(hook.signal->id, hook.id);
    }
  }
  for (Instance& instance : world->instances) {
    drop(instance);
  }
  for (Closure& closure : world->closures) {
    drop(closure);
  }
  announce_postponed_releases();
  say("left over: ", Value{G_TYPE_PARAM, {.pointer = world->param_spec}});
  g_param_spec_unref(world->param_spec);
  for (const Function& function : world->functions) {
    ffi_closure_free(function.code);
  }
}

GQuark pick_detail(Dice& dice, const Signal& signal) {
  const bool as_before = !dice.chance(40) && &signal == world->focus.signal;
  const bool detailed = dice.chance((signal.flags & G_SIGNAL_DETAILED) != 0 ? 55 : 2);
  const GQuark detail = g_quark_from_static_string(kDetails[dice.below(10) % 6 % 4]);
  if (as_before && (signal.flags & G_SIGNAL_DETAILED) != 0) {
    return world->focus.detail;
  }
  return detailed ? detail : 0;
}

}  // namespace

bool run_program(const Program& program, unsigned number) {
  World fresh;
  fresh.program = &program;
  fresh.number = number;
  const Scoped current(world, &fresh);
  begin();
  run_script(0);
  end();
  return !fresh.changed_notify;
}

Behaviour pick_behaviour(Dice& dice) {
  const unsigned choice = dice.roll();
  return {choice < 112 ? 0 : 1 + choice % (kScriptCount - 1), 1 + choice / 8 % 4};
}

void perform(Behaviour& behaviour, Place focus) {
  if (behaviour.script == 0 || behaviour.runs_left == 0 || world->script_depth == kMaxScriptDepth) {
    return;
  }
  --behaviour.runs_left;
  const Indent indent;
  const Scoped depth(world->script_depth, world->script_depth + 1);
  const Scoped attention(world->focus, focus);
  run_script(behaviour.script);
}

// One thread waits for the other, so the trace stays the same from run to run.
void switch_thread(Dice& dice) {
  Behaviour behaviour{1 + dice.below(kScriptCount - 1), 1};
  // Each thread that is inside a connect_object handler has its own reference to the object. On
  // stock only the first has.
  const auto may_hold_object = [](const Handler& handler) {
    return handler.object != nullptr && handler.closure == nullptr && is_emitting(handler.place);
  };
  if (world->on_second_thread ||
      std::any_of(world->handlers.begin(), world->handlers.end(), may_hold_object)) {
    return;
  }
  say("on a second thread:");
  const Scoped second(world->on_second_thread, true);
  const auto body = [](gpointer data) -> gpointer {
    perform(*static_cast<Behaviour*>(data), world->focus);
    return nullptr;
  };
  g_thread_join(g_thread_new(nullptr, body, &behaviour));
}

Instance* find_instance(GType type, unsigned choice) {
  std::vector<Instance*> candidates;
  for (Instance& instance : world->instances) {
    if (!instance.gone && (type == G_TYPE_INVALID || g_type_is_a(instance.type, type))) {
      candidates.push_back(&instance);
    }
  }
  return candidates.empty() ? nullptr : candidates[choice % candidates.size()];
}

Instance* pick_instance(Dice& dice) {
  const unsigned choice = dice.roll();
  Instance* focused = world->focus.instance;
  return choice < 180 && focused != nullptr && !focused->gone
             ? focused
             : find_instance(G_TYPE_INVALID, choice);
}

// Now and then the signal is not one of the type's.
Signal* pick_signal(Dice& dice, GType type) {
  const unsigned choice = dice.roll();
  Signal* focused = world->focus.signal;
  Signal* notify = &world->signals.front();
  if (choice >= 252) {
    return &world->signals[choice % world->signals.size()];
  }
  if (choice < (focused == notify && world->script_depth == 0 ? 100 : 170) && focused != nullptr &&
      g_type_is_a(type, focused->owner)) {
    return focused;
  }
  std::vector<Signal*> candidates;
  for (Signal& signal : world->signals) {
    if (&signal != notify && g_type_is_a(type, signal.owner)) {
      candidates.push_back(&signal);
    }
  }
  return candidates.empty() || (choice >= 240 && G_TYPE_IS_OBJECT(type))
             ? notify
             : candidates[choice % candidates.size()];
}

GType pick_type(Dice& dice) {
  const bool interface = dice.chance(15) && !world->interfaces.empty();
  const std::vector<GType>& types = interface ? world->interfaces : world->classes;
  // The earlier types have more descendants.
  const std::size_t choice = dice.roll();
  return types.empty() ? G_TYPE_INVALID : types[choice < 100 ? 0 : choice % types.size()];
}

Place pick_place(Dice& dice) {
  Instance* instance = pick_instance(dice);
  if (instance == nullptr) {
    return {};
  }
  Signal* signal = pick_signal(dice, instance->type);
  const Place place{instance, signal, pick_detail(dice, *signal)};
  if (world->script_depth == 0) {
    world->focus = place;
  }
  return place;
}

Signal* signal_named(const std::string& name, GType type) {
  const guint id = g_signal_lookup(name.c_str(), type);
  const auto found = std::find_if(world->signals.begin(), world->signals.end(),
                                  [&](const Signal& signal) { return signal.id == id; });
  return found != world->signals.end() ? &*found : nullptr;
}

std::string pick_name(Dice& dice, Place& place) {
  std::string name = place.signal->name;
  if (Signal* nearest = signal_named(name, place.instance->type)) {
    place.signal = nearest;
  }
  const unsigned spelling = dice.roll();
  if (spelling % 4 == 1) {
    std::replace(name.begin() + 1, name.end(), '-', '_');
  }
  if (spelling >= 250) {
    const std::string mistakes[] = {name + "::", name + ":x", "::" + name, name + "x", "", "1 2"};
    return mistakes[spelling - 250];
  }
  return place.detail == 0 ? name : name + "::" + g_quark_to_string(place.detail);
}

bool is_emitting(Place place) {
  return std::any_of(world->emissions.begin(), world->emissions.end(), [&](const Emission& each) {
    return each.place.instance == place.instance && each.place.signal == place.signal;
  });
}

bool is_any_sweep_running() {
  return std::any_of(world->instances.begin(), world->instances.end(), [](const Instance& each) {
    return each.swept_up_to != 0 || (each.gone && !each.freed);
  });
}

bool may_be_held_back(const Datum& datum) {
  return std::any_of(datum.places.begin(), datum.places.end(), [](const Place& place) {
    return place.instance->matching.disturbed || is_emitting(place);
  });
}

// The order in which an object invalidates its closures depends on the order of earlier releases.
// Among a closure's notifiers, stock has one for each connection and libgsignal one for all.
void report_release(Datum& datum, const char* event) {
  const bool may_be_reordered = datum.changed_notifiers && datum.places.size() > 1;
  if (datum.watching || may_be_reordered || may_be_held_back(datum)) {
    world->postponed.push_back({&datum, event});
  } else {
    announce({&datum, event});
  }
}

void put(Address address) {
  if (address.pointer == nullptr) {
    return put("NULL");
  }
  for (const Datum& datum : world->data) {
    if (&datum == address.pointer) {
      return put_all("d", datum.number);
    }
  }
  // The newest first, because an address may have been used before.
  for (auto each = world->instances.rbegin(); each != world->instances.rend(); ++each) {
    if (each->pointer == address.pointer) {
      return put(*each);
    }
  }
  for (const Signal& signal : world->signals) {
    if (GSIZE_TO_POINTER(signal.owner) == address.pointer) {
      return put(TypeName{signal.owner});
    }
  }
  put(code_name(address.pointer));
}

void put(TypeName name) {
  put_all(If{name.type != without_scope(name.type), "static "},
          g_type_name(without_scope(name.type)));
}

void put(const Behaviour& behaviour) {
  if (behaviour.script != 0) {
    put_all("{script ", behaviour.script, "}");
  }
}

void put(const Place& place) {
  put_all(*place.instance, " ", place.signal->name, "#", place.signal->id);
  if (place.detail != 0) {
    put_all("::", g_quark_to_string(place.detail));
  }
}

void put(const GSignalInvocationHint* hint) {
  if (hint == nullptr) {
    return put("no hint");
  }
  const auto has = [&](unsigned bit) { return (hint->run_type & bit) != 0; };
  put_all("hint #", hint->signal_id, If{hint->detail != 0, "::"},
          hint->detail != 0 ? g_quark_to_string(hint->detail) : "",
          If{has(G_SIGNAL_RUN_FIRST), " first"}, If{has(G_SIGNAL_RUN_LAST), " last"},
          If{has(G_SIGNAL_RUN_CLEANUP), " cleanup"},
          If{has(G_SIGNAL_ACCUMULATOR_FIRST_RUN), " unaccumulated"},
          If{has(~(7U | G_SIGNAL_ACCUMULATOR_FIRST_RUN)), " and other bits"});
}

}  // namespace differential
