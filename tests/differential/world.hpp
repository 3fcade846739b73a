// The running program's records of what it has made, and the running of its scripts.
//
// Invariants:
//  - A record stays where it is until the program ends, also after the thing it describes has gone.
//  - No record depends on the moment at which a handler is released in mid-emission.
//  - A program shares nothing with the next but GObject's `notify` and the counters of ids.
#pragma once

#include <glib-object.h>

#include <deque>
#include <string>
#include <vector>

#include "program.hpp"
#include "trace.hpp"
#include "values.hpp"

namespace differential {

inline constexpr std::size_t kMaxSignals = 8;

inline bool glib_is_at_least(unsigned minor) { return glib_minor_version >= minor; }

// What a callback does besides being seen.
struct Behaviour {
  unsigned script = 0;  // 0 for nothing.
  unsigned runs_left = 0;
};

struct Instance {
  std::size_t number = 0;
  GType type = 0;
  gpointer pointer = nullptr;
  Behaviour on_dispose;
  Behaviour on_weak_notify;
  bool held = true;        // The program has its reference yet...
  bool toggled = false;    // ...as a toggle reference.
  bool watched = false;    // Its death disconnects handlers.
  bool disposing = false;  // It may be losing its last reference.
  bool gone = false;       // It has lost it. No step may use it.
  bool freed = false;
  // GObject puts off what is notified in the last dispose, and emits it if the object is revived.
  // The records would not show that emission, so an instance gets only one of the two.
  bool notified_in_dispose = false;
  bool revived = false;
  gulong swept_up_to = 0;  // In a sweep, the newest handler from before it. Otherwise 0.

  // A `_matched` function holds on to its matches as an emission does.
  struct Matching {
    bool active = false;
    bool disturbed = false;  // A callback may have removed a match.
    bool swept = false;
  } matching;
};

struct Signal {
  guint id = 0;
  std::string name;
  GType owner = 0;
  unsigned flags = 0;
  Signature signature;
  guint slot_offset = 0;
  bool slot_is_handler = false;  // Its slot's closure has been connected like any other.
  bool has_class_closure = false;
  unsigned overrides = 0;
  bool has_accumulator = false;
  Behaviour accumulator;
  unsigned accumulator_answers = 0;
};

// Where a handler is connected, or where the program's attention is.
struct Place {
  Instance* instance = nullptr;
  Signal* signal = nullptr;
  GQuark detail = 0;
};

// User data, which is also what destroy notifiers are told.
struct Datum {
  std::size_t number = 0;
  Behaviour on_release;
  std::vector<Place> places;
  unsigned users = 0;
  unsigned running = 0;
  bool watching = false;           // It belongs to a closure that watches an object.
  bool changed_notifiers = false;  // Its closure got notifiers or guards after being connected.
};

enum class Role { none, handler, class_closure };

struct Handler;

// A C function of some signal's signature, made at run time.
struct Function {
  std::size_t number = 0;
  Signal* signal = nullptr;
  Role role = Role::handler;
  Behaviour behaviour;
  unsigned result_seed = 0;
  bool chains = false;         // It ends by chaining up, as most class handlers do.
  Handler* handler = nullptr;  // Its latest connection.
  GCallback address = nullptr;
  ffi_closure* code = nullptr;
  ffi_cif cif{};
  std::vector<ffi_type*> ffi_parameters;
};

struct Closure {
  std::size_t number = 0;
  GClosure* pointer = nullptr;
  Function* function = nullptr;  // Null if it calls a slot.
  Datum* datum = nullptr;
  Signal* signal = nullptr;
  Role role = Role::handler;
  bool foreign = false;  // Not a GCClosure, and good for any signal.
  bool held = true;
  bool freed = false;
  bool has_meta_marshaller = false;
};

struct Handler {
  gulong id = 0;
  Place place;
  Function* function = nullptr;
  gpointer data = nullptr;
  Instance* object = nullptr;  // If that is what the data is.
  Closure* closure = nullptr;
  unsigned blocks = 0;  // These two only steer the choice of a handler.
  bool disconnected = false;
};

struct Hook {
  gulong id = 0;
  Signal* signal = nullptr;
  Behaviour behaviour;
  Behaviour on_release;
  unsigned calls_left = 0;
  unsigned rewrite_seed = 0;  // If not 0, it replaces an argument.
  unsigned running = 0;
  bool released = false;
};

// A call of an emitting or chaining function that has not returned.
struct Emission {
  Place place;
  bool uses_gvalues = false;  // It is known not to take GLib's short cut for a lone callee.
  bool on_second_thread = false;
  bool swept = false;
  Role running = Role::none;
};

struct Release {
  Datum* datum;
  const char* event;
};

struct World {
  const Program* program = nullptr;
  unsigned number = 0;  // Makes type names unique in the process.
  std::vector<GType> classes;
  std::vector<GType> interfaces;
  std::deque<Signal> signals;  // The first is `notify`.
  std::deque<Instance> instances;
  std::deque<Datum> data;
  std::deque<Function> functions;
  std::deque<Closure> closures;
  std::deque<Handler> handlers;
  std::deque<Hook> hooks;
  std::deque<Emission> emissions;
  std::vector<Release> postponed;

  GParamSpec* param_spec = nullptr;
  std::vector<unsigned> live_variants;
  unsigned next_value = 1;

  Place focus;  // Steps tend to concern this, so that they get in each other's way.
  Handler* focused_handler = nullptr;
  unsigned script_depth = 0;
  unsigned fuel = 150;  // How many more steps callbacks may run.
  bool on_second_thread = false;
  bool changed_notify = false;
};

inline World* world = nullptr;

// Returns whether the process is still as good as new for another program.
bool run_program(const Program& program, unsigned number);

Behaviour pick_behaviour(Dice& dice);
void perform(Behaviour& behaviour, Place focus);

// These give null if there is nothing to choose from.
Instance* find_instance(GType type, unsigned choice);
Instance* pick_instance(Dice& dice);
Signal* pick_signal(Dice& dice, GType type);
GType pick_type(Dice& dice);
Place pick_place(Dice& dice);

// The name of a place's signal and detail, in some spelling, or misspelled. If the name means
// another signal on that instance, the place is changed to it.
std::string pick_name(Dice& dice, Place& place);
Signal* signal_named(const std::string& name, GType type);

bool is_emitting(Place place);
bool is_any_sweep_running();

// Says that a notifier ran and performs its behaviour: at once, or, where the moment is not
// promised, after the last emission that could have held it back.
void report_release(Datum& datum, const char* event);
bool may_be_held_back(const Datum& datum);

// emissions.cpp
void chain_up_at(Dice& dice, Place place);

// instances.cpp
GType node_type();  // A fundamental type with instances that are not GObjects.
GType shared_interface_type();
guint slot_offset(GType owner, std::size_t index);
gpointer reference(gpointer instance);
void unreference(gpointer instance);
void drop(Instance& instance);

struct Address {
  gconstpointer pointer;
};
struct TypeName {
  GType type;
};
void put(Address address);
void put(TypeName name);
void put(const Instance& instance);
void put(const Behaviour& behaviour);
void put(const Place& place);

}  // namespace differential
