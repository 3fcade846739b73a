// Registering signals, giving them class closures, and asking about them.

#include <algorithm>
#include <utility>

#include "actions.hpp"
#include "callees.hpp"

namespace differential {
namespace {

constexpr std::size_t kMaxParameters = 24;

Signature pick_signature(Dice& dice) {
  const unsigned shape = dice.below(16);
  Signature signature;
  if (shape < 5) {
    const std::span<const StockMarshaller> table = stock_marshallers();
    const StockMarshaller& stock = shape == 4 ? table.last(4)[dice.below(4)] : dice.among(table);
    signature.result = stock.result;
    for (const GType type : stock.parameters) {
      if (type != 0) {
        const GType scope = dice.chance(30) ? G_SIGNAL_TYPE_STATIC_SCOPE : 0;
        signature.parameters.push_back(example_of(type) | scope);
      }
    }
    return signature;
  }
  if (shape == 5) {
    return world->signals.back().signature;
  }
  if (dice.chance(65)) {
    signature.result = dice.chance(25) ? G_TYPE_BOOLEAN : pick_result_type(dice);
  }
  const std::size_t count = dice.below(shape < 12 ? 4 : (shape < 14 ? 9 : kMaxParameters + 1));
  for (std::size_t i = 0; i < count; ++i) {
    const GType type = pick_parameter_type(dice);
    // The last shape overflows the floating-point registers.
    const bool floating = shape == 15 && dice.chance(60);
    signature.parameters.push_back(floating ? (i % 3 == 0 ? G_TYPE_FLOAT : G_TYPE_DOUBLE) : type);
  }
  return signature;
}

unsigned pick_flags(Dice& dice) {
  constexpr unsigned kStages[] = {2, 1, 2, 1, 2, 1, 2, 0, 3, 4, 5, 6, 7};
  constexpr std::pair<unsigned, unsigned> kOptions[] = {
      {G_SIGNAL_NO_RECURSE, 25},  {G_SIGNAL_DETAILED, 45},  {G_SIGNAL_ACTION, 10},
      {G_SIGNAL_NO_HOOKS, 8},     {G_SIGNAL_DEPRECATED, 5}, {G_SIGNAL_MUST_COLLECT, 8},
      {1U << 12 /* unknown */, 3}};
  unsigned flags = dice.among(kStages);
  for (const auto& [flag, percent] : kOptions) {
    flags |= dice.chance(percent) ? flag : 0;
  }
  return flags;
}

void put_flags(unsigned flags) {
  constexpr const char* kNames[] = {"RUN_FIRST",  "RUN_LAST",     "RUN_CLEANUP",
                                    "NO_RECURSE", "DETAILED",     "ACTION",
                                    "NO_HOOKS",   "MUST_COLLECT", "DEPRECATED"};
  for (unsigned bit = 0; flags >> bit != 0; ++bit) {
    if ((flags >> bit & 1) != 0) {
      put_all(" ", bit < std::size(kNames) ? kNames[bit] : "UNKNOWN");
    }
  }
}

gboolean custom_accumulator(GSignalInvocationHint* hint, GValue* total, const GValue* latest,
                            gpointer data) {
  Signal& signal = *static_cast<Signal*>(data);
  const Emission& emission = world->emissions.back();
  const unsigned answer = signal.accumulator_answers % 8;
  signal.accumulator_answers = signal.accumulator_answers * 37 % 251;
  say("the accumulator has ", total, " and gets ", latest, " with ", hint,
      If{hint != g_signal_get_invocation_hint(emission.place.instance->pointer), " of its own"},
      If{answer == 7, ", and stops"});
  if (answer != 6) {
    g_value_copy(latest, total);
  }
  perform(signal.accumulator, emission.place);
  return answer != 7;
}

GSignalAccumulator pick_accumulator(Dice& dice, Signal& signal) {
  const unsigned choice = dice.below(8);
  signal.accumulator = dice.chance(30) ? pick_behaviour(dice) : Behaviour{};
  signal.accumulator_answers = dice.roll();
  if (choice < 3 || signal.signature.result == G_TYPE_NONE) {
    return nullptr;
  }
  signal.has_accumulator = true;
  // From 2.78, stock loses the result if the cleanup closure is the first to run.
  if (glib_is_at_least(78) && (signal.flags & 7) == G_SIGNAL_RUN_CLEANUP) {
    signal.flags |= G_SIGNAL_RUN_LAST;
  }
  if (choice >= 6 && signal.signature.result == G_TYPE_BOOLEAN) {
    say("with the accumulator true_handled:");
    return g_signal_accumulator_true_handled;
  }
  say("with the accumulator ", choice == 3 ? "first_wins" : "custom", signal.accumulator, ":");
  return choice == 3 ? g_signal_accumulator_first_wins : custom_accumulator;
}

// The arguments that the four ways to create a signal have in common.
struct Registration {
  const char* name;
  Signal& signal;
  GSignalAccumulator accumulator;
  GSignalCMarshaller marshaller;

  template <typename Create, typename ClassClosure, typename... Types>
  guint call(const char* way, Create create, ClassClosure class_closure, Types... types) const {
    start_line();
    put_all(way, " ", TypeName{signal.owner}, "::", name, " ", signal.signature);
    put_flags(signal.flags);
    put_all(", marshaller ", address_of(marshaller), "\n");
    return create(name, signal.owner, static_cast<GSignalFlags>(signal.flags), class_closure,
                  accumulator, accumulator == custom_accumulator ? &signal : nullptr, marshaller,
                  signal.signature.result, signal.signature.parameters.size(), types...);
  }

  // Arguments beyond the count are not read.
  template <typename Create, typename ClassClosure, std::size_t... index>
  guint spread(const char* way, Create create, ClassClosure class_closure,
               std::index_sequence<index...>) const {
    std::vector<GType> types = signal.signature.parameters;
    types.resize(kMaxParameters);
    return call(way, create, class_closure, types[index]...);
  }
};

guint new_through_valist(const char* name, GType owner, GSignalFlags flags, GClosure* closure,
                         GSignalAccumulator accumulator, gpointer data,
                         GSignalCMarshaller marshaller, GType result, guint count, ...) {
  va_list types;
  va_start(types, count);
  const guint id = g_signal_new_valist(name, owner, flags, closure, accumulator, data, marshaller,
                                       result, count, types);
  va_end(types);
  return id;
}

guint register_signal(Dice& dice, const Registration& registration, Closure*& closure) {
  constexpr std::make_index_sequence<kMaxParameters> kAll;
  Signal& signal = registration.signal;
  const unsigned way = dice.below(8);
  const bool has_class_closure = signal.has_class_closure = dice.chance(70);
  if (way < 4) {
    return registration.spread(has_class_closure ? "signal_new with a slot" : "signal_new",
                               g_signal_new, has_class_closure ? signal.slot_offset : 0, kAll);
  }
  if (way < 6) {
    Function* function =
        has_class_closure ? &make_function(dice, signal, Role::class_closure) : nullptr;
    if (function != nullptr) {
      say("with the class handler ", *function, ":");
    }
    return registration.spread("signal_new_class_handler", g_signal_new_class_handler,
                               function != nullptr ? function->address : nullptr, kAll);
  }
  closure = has_class_closure ? &make_closure(dice, signal, Role::class_closure) : nullptr;
  GClosure* pointer = closure != nullptr ? closure->pointer : nullptr;
  return way == 6 ? registration.call("signal_newv", g_signal_newv, pointer,
                                      signal.signature.parameters.data())
                  : registration.spread("signal_new_valist", new_through_valist, pointer, kAll);
}

void give_va_marshaller(Dice& dice, const Signal& signal) {
  const GSignalCVaMarshaller marshaller = pick_va_marshaller(dice, signal.signature);
  say("set_va_marshaller #", signal.id, " ", address_of(marshaller));
  g_signal_set_va_marshaller(signal.id, signal.owner, marshaller);
}

// `notify` outlives the program, so changing it is a separate and rare action.
Signal* pick_own_signal(Dice& dice, GType type) {
  Signal* signal = pick_signal(dice, type);
  return signal != &world->signals.front() ? signal : nullptr;
}

void override_on(Dice& dice, Signal& signal, GType type) {
  signal.overrides += g_type_is_a(type, signal.owner) ? 1 : 0;
  if (dice.chance(50) || signal_named(signal.name, type) != &signal) {
    Closure& closure = make_closure(dice, signal, Role::class_closure);
    say("override_class_closure #", signal.id, " on ", TypeName{type}, " ", closure);
    g_signal_override_class_closure(signal.id, type, closure.pointer);
    settle(dice, closure);
  } else {
    const Function& function = make_function(dice, signal, Role::class_closure);
    say("override_class_handler ", signal.name, " on ", TypeName{type}, " ", function);
    g_signal_override_class_handler(signal.name.c_str(), type, function.address);
  }
}

void query_signal(guint id) {
  GSignalQuery query{99, "untouched", G_TYPE_NONE, G_SIGNAL_ACTION, G_TYPE_NONE, 0, nullptr};
  g_signal_query(id, &query);
  start_line();
  put_all("query #", id, " ", g_signal_name(id), " = #", query.signal_id, " ",
          TypeName{query.itype}, "::", query.signal_name, " ",
          Signature{query.return_type, {query.param_types, query.param_types + query.n_params}},
          If{query.param_types == nullptr, " without an array"},
          If{query.signal_name == g_intern_string(query.signal_name), " interned"});
  put_flags(query.signal_flags);
  put("\n");
}

void list_signals(GType type) {
  guint count = 99;
  g_autofree guint* ids = g_signal_list_ids(type, &count);
  say("list_ids ", TypeName{type}, " = ", count, If{ids == nullptr, " at NULL"});
  for (guint i = 0; ids != nullptr && i < count; ++i) {
    say("  #", ids[i]);
  }
}

void parse_name(Dice& dice, std::string name, GType type) {
  const std::string unheard_of =
      "detail-" + std::to_string(world->number) + "-" + std::to_string(world->next_value++);
  if (dice.chance(40)) {
    name += "::" + unheard_of;
  }
  const bool force = dice.chance(50);
  guint id = 9999;
  GQuark detail = g_quark_from_static_string("untouched");
  say("parse_name \"", name, "\" on ", TypeName{type}, If{force, ", forcing the quark"});
  const gboolean parsed = g_signal_parse_name(name.c_str(), type, dice.chance(10) ? nullptr : &id,
                                              dice.chance(10) ? nullptr : &detail, force);
  say("  = ", parsed, " #", id, " ", g_quark_to_string(detail),
      If{g_quark_try_string(unheard_of.c_str()) != 0, ", a new quark"});
}

}  // namespace

void define_signal(Dice& dice) {
  constexpr const char* kCommonNames[] = {"ping-pong", "ping_pong", "ping-pong",
                                          "Ping_pong", "notify",    "-gtk-private-changed"};
  const GType owner = pick_type(dice);
  if (owner == G_TYPE_INVALID || world->signals.size() == kMaxSignals) {
    return;
  }
  const std::size_t index = world->signals.size();
  const std::string name =
      dice.chance(25) ? dice.among(kCommonNames) : "signal-" + std::to_string(index);
  const unsigned flags = pick_flags(dice);
  Signature signature = pick_signature(dice);

  Signal& signal = world->signals.emplace_back();
  signal.name = name;
  signal.owner = owner;
  signal.flags = flags;
  signal.signature = std::move(signature);
  signal.signature.on_nodes = !g_type_is_a(owner, G_TYPE_OBJECT);
  signal.slot_offset = slot_offset(owner, index);
  const bool has_marshaller = dice.chance(45) || needs_marshaller(signal.signature);
  Closure* closure = nullptr;
  signal.id = register_signal(dice,
                              {name.c_str(), signal, pick_accumulator(dice, signal),
                               has_marshaller ? pick_marshaller(dice, signal.signature) : nullptr},
                              closure);
  say("  = #", signal.id);
  if (signal.id == 0) {
    signal.owner = G_TYPE_NONE;  // Only misuse will pick it.
  } else if (dice.chance(60) && has_marshaller) {
    give_va_marshaller(dice, signal);
  }
  if (closure != nullptr) {
    settle(dice, *closure);
  }
}

void set_slot(Dice& dice) {
  const GType ancestor = pick_type(dice);
  if (ancestor == G_TYPE_INVALID) {
    return;
  }
  Signal& signal = *pick_signal(dice, ancestor);
  const GCallback function =
      dice.chance(15) ? nullptr : make_function(dice, signal, Role::class_closure).address;
  for (const GType type : world->classes) {
    if (g_type_is_a(type, ancestor) && g_type_is_a(type, signal.owner)) {
      say("set the slot of #", signal.id, " in ", TypeName{type}, " to ", address_of(function));
      gpointer table = g_type_class_peek(type);
      if (G_TYPE_IS_INTERFACE(signal.owner)) {
        table = g_type_interface_peek(table, signal.owner);
      }
      G_STRUCT_MEMBER(GCallback, table, signal.slot_offset) = function;
    }
  }
}

void override_signal(Dice& dice) {
  const GType type =
      dice.chance(70) && !world->classes.empty() ? dice.among(world->classes) : pick_type(dice);
  Signal* signal = type != G_TYPE_INVALID ? pick_own_signal(dice, type) : nullptr;
  if (signal != nullptr && signal->id != 0) {
    override_on(dice, *signal, type);
  }
}

void override_notify(Dice& dice) {
  const GType type = pick_type(dice);
  if (dice.chance(10) && type != G_TYPE_INVALID) {
    world->changed_notify = true;
    override_on(dice, world->signals.front(), type);
  }
}

// A va marshaller shows only in an emission to one handler, so this often sets one up: it connects
// between two changes, and emits.
void set_va_marshaller(Dice& dice) {
  Instance* instance = pick_instance(dice);
  Signal* signal = instance != nullptr ? pick_own_signal(dice, instance->type) : nullptr;
  // For want of a class closure, stock gives it to the override whose type has the lowest address.
  if (signal == nullptr || (!signal->has_class_closure && signal->overrides > 1)) {
    return;
  }
  give_va_marshaller(dice, *signal);
  if (dice.chance(40)) {
    const Scoped focus(world->focus, {instance, signal, 0});
    connect_function(dice);
    give_va_marshaller(dice, *signal);
    emit(dice);
  }
}

void query_registry(Dice& dice) {
  Place place = pick_place(dice);
  if (place.instance == nullptr) {
    return;
  }
  const GType type = dice.chance(50) ? pick_type(dice) : place.instance->type;
  const std::string name = pick_name(dice, place);
  switch (dice.below(4)) {
    case 0:
      say("lookup \"", name, "\" on ", TypeName{type});
      say("  = #", g_signal_lookup(name.c_str(), type), ", valid ",
          g_signal_is_valid_name(name.c_str()));
      return;
    case 1:
      return query_signal(place.signal->id + dice.below(2));
    case 2:
      return list_signals(type);
    default:
      return parse_name(dice, name, type);
  }
}

}  // namespace differential
