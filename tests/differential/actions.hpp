// Everything that a step can do, and how often the generator asks for it.
//
// An action says what it is about to call, calls it, and says what came of it. Where stock GLib
// would crash, or libgsignal differs on purpose, it does nothing. It decides that from the
// program's own records, which are the same on both sides for as long as the traces are.
#pragma once

#include <span>

#include "program.hpp"

namespace differential {

// instances.cpp
void define_interface(Dice& dice);
void define_class(Dice& dice);
void create_instance(Dice& dice);
void keep_instance(Dice& dice);
void drop_instance(Dice& dice);
void dispose_instance(Dice& dice);
void sweep_instance(Dice& dice);

// signals.cpp
void define_signal(Dice& dice);
void set_slot(Dice& dice);
void override_signal(Dice& dice);
void override_notify(Dice& dice);
void set_va_marshaller(Dice& dice);
void query_registry(Dice& dice);

// handlers.cpp
void connect_function(Dice& dice);
void connect_object(Dice& dice);
void connect_closure(Dice& dice);
void connect_many(Dice& dice);
void disconnect(Dice& dice);
void block(Dice& dice);
void unblock(Dice& dice);
void act_on_matches(Dice& dice);
void query_handlers(Dice& dice);

// callees.cpp
void change_closure(Dice& dice);
void invalidate_closure(Dice& dice);
void drop_closure(Dice& dice);

// emissions.cpp
void emit(Dice& dice);
void emit_values(Dice& dice);
void notify(Dice& dice);
void stop(Dice& dice);
void chain_up(Dice& dice);
void add_hook(Dice& dice);
void remove_hook(Dice& dice);

// misuse.cpp
void break_precondition(Dice& dice);

// world.cpp
void switch_thread(Dice& dice);

struct Action {
  enum Trait : unsigned {
    essential = 1,  // No program leaves it out.
    removes = 2,    // It may disconnect handlers.
  };

  void (*run)(Dice&);
  unsigned weight_in_main;
  unsigned weight_in_callback;
  unsigned traits = 0;

  [[nodiscard]] bool is(Trait trait) const { return (traits & trait) != 0; }
};

inline std::span<const Action> actions() {
  static constexpr Action kTable[] = {
      {define_interface, 2, 1},
      {define_class, 5, 2},
      {create_instance, 25, 10, Action::essential},
      {keep_instance, 0, 15},
      {drop_instance, 10, 40, Action::removes},
      {dispose_instance, 8, 20, Action::removes},
      {sweep_instance, 8, 20, Action::removes},
      {define_signal, 12, 5},
      {set_slot, 25, 20},
      {override_signal, 30, 10},
      {override_notify, 1, 0},
      {set_va_marshaller, 20, 5},
      {query_registry, 15, 5},
      {connect_function, 120, 70, Action::essential},
      {connect_object, 50, 25},
      {connect_closure, 80, 35},
      {connect_many, 3, 1},
      {disconnect, 40, 100, Action::removes},
      {block, 25, 45},
      {unblock, 25, 45},
      {act_on_matches, 40, 50, Action::removes},
      {query_handlers, 35, 50},
      {change_closure, 15, 15},
      {invalidate_closure, 12, 30, Action::removes},
      {drop_closure, 10, 15},
      {emit, 240, 110, Action::essential},
      {emit_values, 60, 35},
      {notify, 30, 25},
      {stop, 3, 60},
      {chain_up, 2, 80},
      {add_hook, 25, 20},
      {remove_hook, 15, 25},
      {break_precondition, 8, 4},
      {switch_thread, 2, 4},
  };
  return kTable;
}

}  // namespace differential
