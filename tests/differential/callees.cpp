#include "callees.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "actions.hpp"

namespace differential {
namespace {

Function* function_at(gconstpointer address) {
  for (Function& function : world->functions) {
    if (address_of(function.address).pointer == address) {
      return &function;
    }
  }
  return nullptr;
}

Closure* record_of(const GClosure* pointer) {
  for (Closure& closure : world->closures) {
    if (closure.pointer == pointer && !closure.freed) {
      return &closure;
    }
  }
  return nullptr;
}

// The body of every function. `first` and `last` are the instance and the data, in either order.
Value call(Function& function, gpointer first, const std::vector<Value>& arguments, gpointer last,
           GType result_type) {
  Emission& emission = world->emissions.back();
  start_line();
  put_all("f", function.number, "(", Address{first});
  for (const Value& argument : arguments) {
    put_all(", ", argument);
    leave_mark(argument);
  }
  put_all(", ", Address{last}, ") with ",
          g_signal_get_invocation_hint(emission.place.instance->pointer), "\n");

  Datum none;
  const auto own = std::find_if(world->data.begin(), world->data.end(),
                                [&](Datum& datum) { return &datum == first || &datum == last; });
  Datum& datum = own != world->data.end() ? *own : none;
  const Scoped in_use(datum.running, datum.running + 1);
  const Scoped role(emission.running,
                    function.signal->slot_is_handler ? Role::handler : function.role);
  const Scoped handler(world->focused_handler, function.handler);
  perform(function.behaviour, emission.place);
  if (function.chains && !emission.place.instance->gone) {
    const Indent indent;
    Step step;
    std::iota(step.choices.begin(), step.choices.end(), function.result_seed);
    Dice dice(step);
    chain_up_at(dice, emission.place);
  }

  if (result_type == G_TYPE_NONE) {
    return {result_type, {}};
  }
  const Value result = make_value(result_type, function.result_seed++ % 256);
  say("  returns ", result);
  return result;
}

void enter_from_c(ffi_cif* cif, void* result_location, void** slots, void* data) {
  Function& function = *static_cast<Function*>(data);
  const Signature& signature = function.signal->signature;
  std::vector<Value> arguments;
  arguments.reserve(signature.parameters.size());
  for (unsigned i = 1; i + 1 < cif->nargs; ++i) {
    Value& argument = arguments.emplace_back(Value{without_scope(signature.parameters[i - 1]), {}});
    std::memcpy(&argument.raw, slots[i], cif->arg_types[i]->size);
  }
  const Value result = call(function, *static_cast<gpointer*>(slots[0]), arguments,
                            *static_cast<gpointer*>(slots[cif->nargs - 1]), signature.result);
  if (is_narrow(result.type)) {
    // A function may leave anything in the part of the register that its result does not fill.
    const bool is_char = result.type == G_TYPE_CHAR || result.type == G_TYPE_UCHAR;
    const gulong filled = is_char ? G_MAXUINT8 : G_MAXUINT32;
    *static_cast<ffi_arg*>(result_location) =
        (result.raw.narrow & filled) | (G_MAXULONG / 3 & ~filled);
  } else if (result.type != G_TYPE_NONE) {
    std::memcpy(result_location, &result.raw, cif->rtype->size);
  }
}

// The closures that libgsignal makes for itself differ in their count and in `in_marshal`.
void say_marshalling(const char* marshaller, GClosure* closure, const GValue* result,
                     gpointer marshal_data) {
  start_line();
  put_all(marshaller, " gets ");
  if (const Closure* own = record_of(closure)) {
    put(*own);
  } else {
    put_all("a closure of ", address_of(closure->marshal),
            If{closure->is_invalid != 0, ", invalid"}, If{closure->floating != 0, ", floating"});
  }
  put_all(", marshal_data ", Address{marshal_data}, ", result ", result, "\n");
}

void call_closure(GClosure* closure, gpointer marshal_data, GValue* result, gpointer instance,
                  const std::vector<Value>& arguments) {
  const Closure* own = record_of(closure);
  Function& function =
      own != nullptr && own->foreign
          ? *own->function
          : *function_at(marshal_data != nullptr ? marshal_data
                                                 : reinterpret_cast<GCClosure*>(closure)->callback);
  const bool swapped = G_CCLOSURE_SWAP_DATA(closure);
  const bool wants_result = result != nullptr && G_VALUE_TYPE(result) != G_TYPE_INVALID;
  const Value value =
      call(function, swapped ? closure->data : instance, arguments,
           swapped ? instance : closure->data, wants_result ? G_VALUE_TYPE(result) : G_TYPE_NONE);
  if (wants_result) {
    move_into(result, value);
  }
}

void custom_marshaller(GClosure* closure, GValue* result, guint count, const GValue* values,
                       gpointer hint, gpointer marshal_data) {
  say_marshalling("the custom marshaller", closure, result, marshal_data);
  say_values(count, values);
  gpointer instance = g_value_peek_pointer(values);
  if (hint != g_signal_get_invocation_hint(instance)) {
    say("  and a hint of its own: ", static_cast<GSignalInvocationHint*>(hint));
  }
  world->emissions.back().uses_gvalues = true;
  std::vector<Value> arguments;
  for (guint i = 1; i < count; ++i) {
    arguments.push_back(peek(&values[i]));
  }
  call_closure(closure, marshal_data, result, instance, arguments);
}

// No signal has this one, so a closure that is no GCClosure is never given a va marshaller.
void foreign_marshaller(GClosure* closure, GValue* result, guint count, const GValue* values,
                        gpointer hint, gpointer marshal_data) {
  say("the foreign marshaller passes the call on");
  custom_marshaller(closure, result, count, values, hint, marshal_data);
}

void custom_va_marshaller(GClosure* closure, GValue* result, gpointer instance, va_list list,
                          gpointer marshal_data, int count, GType* types) {
  say_marshalling("the custom va marshaller", closure, result, marshal_data);
  say("  and the types ", Signature{G_TYPE_NONE, {types, types + count}});
  va_list rest;
  va_copy(rest, list);
  std::vector<Value> arguments;
  arguments.reserve(count);
  for (int i = 0; i < count; ++i) {
    arguments.push_back(read_argument(without_scope(types[i]), &rest));
  }
  va_end(rest);
  call_closure(closure, marshal_data, result, instance, arguments);
}

void meta_marshaller(GClosure* closure, GValue* result, guint count, const GValue* values,
                     gpointer hint, gpointer marshal_data) {
  say_marshalling("the meta marshaller", closure, result, marshal_data);
  closure->marshal(closure, result, count, values, hint, nullptr);
}

void set_meta_marshaller(Closure& closure) {
  if (closure.function != nullptr && !closure.has_meta_marshaller) {
    say("set_meta_marshal ", closure);
    g_closure_set_meta_marshal(closure.pointer, closure.datum, meta_marshaller);
    closure.has_meta_marshaller = true;
  }
}

void add_guards(Closure& closure) {
  say("add_marshal_guards ", closure);
  closure.datum->changed_notifiers |= !closure.datum->places.empty();
  g_closure_add_marshal_guards(
      closure.pointer, &closure,
      [](gpointer data, GClosure*) { say("guard before ", *static_cast<Closure*>(data)); },
      &closure,
      [](gpointer data, GClosure*) { say("guard after ", *static_cast<Closure*>(data)); });
}

void add_invalidate_notifier(Closure& closure) {
  say("add_invalidate_notifier ", closure);
  closure.datum->changed_notifiers |= !closure.datum->places.empty();
  g_closure_add_invalidate_notifier(closure.pointer, closure.datum, [](gpointer data, GClosure*) {
    report_release(*static_cast<Datum*>(data), "is invalidated");
  });
}

void add_notifiers(Dice& dice, Closure& closure) {
  g_closure_add_finalize_notifier(closure.pointer, &closure, [](gpointer data, GClosure*) {
    static_cast<Closure*>(data)->freed = true;
    on_data_destroyed(static_cast<Closure*>(data)->datum, nullptr);
  });
  if (dice.chance(40)) {
    add_invalidate_notifier(closure);
  }
}

GClosure* new_closure(Dice& dice, Closure& closure, gpointer data) {
  Signal& signal = *closure.signal;
  const unsigned kind = dice.below(16);
  if (kind == 15 && signal.slot_offset != 0) {
    say("c", closure.number, " = type_cclosure_new");
    signal.slot_is_handler = signal.slot_is_handler || closure.role == Role::handler;
    return g_signal_type_cclosure_new(signal.owner, signal.slot_offset);
  }
  closure.function = &make_function(dice, signal, closure.role);
  closure.foreign = kind >= 11;
  const bool swapped = kind >= 8;
  say("c", closure.number, " = ",
      closure.foreign ? "closure_new_simple " : (swapped ? "cclosure_new_swap " : "cclosure_new "),
      *closure.function, " ", Address{data}, ", notifying d", closure.datum->number,
      closure.datum->on_release);
  GClosure* pointer = closure.foreign ? g_closure_new_simple(sizeof(GCClosure), data)
                                      : (swapped ? g_cclosure_new_swap : g_cclosure_new)(
                                            closure.function->address, data, nullptr);
  if (closure.foreign) {
    g_closure_set_marshal(pointer, foreign_marshaller);
  } else if (dice.chance(20)) {
    g_closure_set_marshal(pointer, pick_marshaller(dice, signal.signature));
  }
  return pointer;
}

const StockMarshaller* stock_marshaller_for(const Signature& signature) {
  std::array<GType, 2> parameters{};
  if (signature.parameters.size() > parameters.size()) {
    return nullptr;
  }
  std::transform(signature.parameters.begin(), signature.parameters.end(), parameters.begin(),
                 [](GType type) { return G_TYPE_FUNDAMENTAL(without_scope(type)); });
  for (const StockMarshaller& stock : stock_marshallers()) {
    if (stock.result == signature.result && stock.parameters == parameters) {
      return &stock;
    }
  }
  return nullptr;
}

bool generic_can_call(const Signature& signature) {
  return !signature.on_nodes && !signature.has_custom_types();
}

template <typename Marshaller>
Marshaller pick_among(Dice& dice, const Signature& signature, Marshaller custom, Marshaller generic,
                      Marshaller StockMarshaller::*specific) {
  const unsigned choice = dice.below(5);
  const StockMarshaller* stock = stock_marshaller_for(signature);
  if (choice > 2 && stock != nullptr) {
    return stock->*specific;
  }
  return choice < 2 || !generic_can_call(signature) ? custom : generic;
}

}  // namespace

std::span<const StockMarshaller> stock_marshallers() {
#define STOCK(name, result, ...)                                                            \
  {                                                                                         \
#name, g_cclosure_marshal_##name, g_cclosure_marshal_##name##v, result, { __VA_ARGS__ } \
  }
#define STOCK_VOID(type) STOCK(VOID__##type, G_TYPE_NONE, G_TYPE_##type)
  static constexpr StockMarshaller kTable[] = {
      STOCK(VOID__VOID, G_TYPE_NONE, 0),
      STOCK_VOID(BOOLEAN),
      STOCK_VOID(CHAR),
      STOCK_VOID(UCHAR),
      STOCK_VOID(INT),
      STOCK_VOID(UINT),
      STOCK_VOID(LONG),
      STOCK_VOID(ULONG),
      STOCK_VOID(ENUM),
      STOCK_VOID(FLAGS),
      STOCK_VOID(FLOAT),
      STOCK_VOID(DOUBLE),
      STOCK_VOID(STRING),
      STOCK_VOID(PARAM),
      STOCK_VOID(BOXED),
      STOCK_VOID(POINTER),
      STOCK_VOID(OBJECT),
      STOCK_VOID(VARIANT),
      STOCK(VOID__UINT_POINTER, G_TYPE_NONE, G_TYPE_UINT, G_TYPE_POINTER),
      STOCK(BOOLEAN__FLAGS, G_TYPE_BOOLEAN, G_TYPE_FLAGS),
      STOCK(BOOLEAN__BOXED_BOXED, G_TYPE_BOOLEAN, G_TYPE_BOXED, G_TYPE_BOXED),
      STOCK(STRING__OBJECT_POINTER, G_TYPE_STRING, G_TYPE_OBJECT, G_TYPE_POINTER),
  };
#undef STOCK_VOID
#undef STOCK
  return kTable;
}

bool needs_marshaller(const Signature& signature) {
  const bool has_default = signature.result == G_TYPE_NONE && signature.parameters.size() <= 1 &&
                           stock_marshaller_for(signature) != nullptr;
  return !has_default && !generic_can_call(signature);
}

GSignalCMarshaller pick_marshaller(Dice& dice, const Signature& signature) {
  return pick_among(dice, signature, custom_marshaller, g_cclosure_marshal_generic,
                    &StockMarshaller::marshal);
}

GSignalCVaMarshaller pick_va_marshaller(Dice& dice, const Signature& signature) {
  return pick_among(dice, signature, custom_va_marshaller, g_cclosure_marshal_generic_va,
                    &StockMarshaller::marshal_va);
}

void say_values(guint count, const GValue* values) {
  start_line();
  put_all("  and the values (", TypeName{G_VALUE_TYPE(values)}, ") ",
          Address{g_value_peek_pointer(values)});
  for (guint i = 1; i < count; ++i) {
    put_all(", ", &values[i]);
  }
  put("\n");
}

std::string code_name(gconstpointer address) {
  static constexpr StockMarshaller kOthers[] = {
      {"custom", custom_marshaller, custom_va_marshaller, 0, {}},
      {"foreign", foreign_marshaller, nullptr, 0, {}},
      {"generic", g_cclosure_marshal_generic, g_cclosure_marshal_generic_va, 0, {}}};
  for (const auto table : {std::span<const StockMarshaller>(kOthers), stock_marshallers()}) {
    for (const StockMarshaller& pair : table) {
      if (address == address_of(pair.marshal).pointer) {
        return pair.name;
      }
      if (address == address_of(pair.marshal_va).pointer) {
        return std::string(pair.name) + "_va";
      }
    }
  }
  const Function* function = function_at(address);
  return function != nullptr ? "f" + std::to_string(function->number) : "an unknown address";
}

Function& make_function(Dice& dice, Signal& signal, Role role) {
  Function& function = world->functions.emplace_back();
  function.number = world->functions.size();
  function.signal = &signal;
  function.role = role;
  function.behaviour = pick_behaviour(dice);
  function.result_seed = dice.roll();
  function.chains = role == Role::class_closure && dice.chance(40);

  std::vector<ffi_type*>& parameters = function.ffi_parameters;
  parameters.push_back(&ffi_type_pointer);
  for (const GType type : signal.signature.parameters) {
    parameters.push_back(ffi_type_of(without_scope(type)));
  }
  parameters.push_back(&ffi_type_pointer);
  const GType result = signal.signature.result;
  ffi_prep_cif(&function.cif, FFI_DEFAULT_ABI, parameters.size(),
               is_narrow(result) ? &ffi_type_ulong : ffi_type_of(result), parameters.data());
  void* address = nullptr;
  function.code = static_cast<ffi_closure*>(ffi_closure_alloc(sizeof(ffi_closure), &address));
  ffi_prep_closure_loc(function.code, &function.cif, enter_from_c, &function, address);
  function.address = reinterpret_cast<GCallback>(address);
  return function;
}

Datum& make_datum(Dice& dice) {
  Datum& datum = world->data.emplace_back();
  datum.number = world->data.size();
  datum.on_release = dice.chance(50) ? pick_behaviour(dice) : Behaviour{};
  datum.users = 1;
  return datum;
}

void on_data_destroyed(gpointer data, GClosure* closure) {
  Datum& datum = *static_cast<Datum*>(data);
  if (datum.running > 0 && datum.users == 1) {
    say("d", datum.number, " is released under its running handler");
  }
  const bool as_promised = closure == nullptr || (closure->is_invalid && closure->data == data);
  report_release(datum, as_promised ? "is released" : "is released with a strange closure");
}

Closure& make_closure(Dice& dice, Signal& signal, Role role) {
  Closure& closure = world->closures.emplace_back();
  closure.number = world->closures.size();
  closure.signal = &signal;
  closure.role = role;
  closure.datum = &make_datum(dice);
  Instance* object = dice.chance(20) ? find_instance(G_TYPE_OBJECT, dice.roll()) : nullptr;
  closure.datum->watching = object != nullptr;
  closure.pointer = g_closure_ref(
      new_closure(dice, closure, closure.datum->watching ? object->pointer : closure.datum));
  add_notifiers(dice, closure);
  if (closure.datum->watching) {
    say("watch_closure ", *object, " ", closure);
    object->watched = true;
    g_object_watch_closure(static_cast<GObject*>(object->pointer), closure.pointer);
  } else if (dice.chance(25)) {
    add_guards(closure);
  }
  if (dice.chance(10)) {
    set_meta_marshaller(closure);
  }
  return closure;
}

void settle(Dice& dice, Closure& closure) {
  say("  leaves ", closure);
  g_closure_sink(closure.pointer);
  if (dice.chance(35)) {
    drop(closure);
  }
}

void drop(Closure& closure) {
  if (closure.held) {
    say("closure_unref ", closure);
    const Indent indent;
    closure.held = false;
    g_closure_unref(closure.pointer);
  }
}

Closure* pick_closure(Dice& dice) {
  const unsigned choice = dice.roll();
  const Handler* handler = world->focused_handler;
  if (choice < 100 && handler != nullptr && handler->closure != nullptr && handler->closure->held) {
    return handler->closure;
  }
  std::vector<Closure*> held;
  for (Closure& closure : world->closures) {
    if (closure.held) {
      held.push_back(&closure);
    }
  }
  return held.empty() ? nullptr : held[choice % held.size()];
}

void change_closure(Dice& dice) {
  Closure* closure = pick_closure(dice);
  if (closure == nullptr || closure->pointer->is_invalid || closure->pointer->in_marshal) {
    return;
  }
  const unsigned change = dice.below(4);
  if (change == 0) {
    set_meta_marshaller(*closure);
  } else if (change == 1 && closure->pointer->n_guards == 0) {
    add_guards(*closure);
  } else if (change == 2) {
    add_invalidate_notifier(*closure);
  } else if (closure->function != nullptr) {
    Datum& datum = dice.among(world->data);
    ++datum.users;
    say("set the data of ", *closure, " to d", datum.number);
    closure->pointer->data = &datum;
  }
}

void invalidate_closure(Dice& dice) {
  Closure* closure = pick_closure(dice);
  if (closure == nullptr) {
    return;
  }
  // Stock fails if a sweep has yet to reach the closure, or if it must tell apart two connections
  // to one instance while it holds on to one of them.
  const std::vector<Place>& places = closure->datum->places;
  for (const Place& place : places) {
    const auto is_twin = [&](const Place& other) { return other.instance == place.instance; };
    if (place.instance->swept_up_to != 0 || (place.instance->gone && !place.instance->freed) ||
        (may_be_held_back(*closure->datum) &&
         std::count_if(places.begin(), places.end(), is_twin) > 1)) {
      return;
    }
  }
  say("closure_invalidate ", *closure);
  const Indent indent;
  g_closure_invalidate(closure->pointer);
}

void drop_closure(Dice& dice) {
  if (Closure* closure = pick_closure(dice)) {
    drop(*closure);
  }
}

void put(const Function& function) { put_all("f", function.number, function.behaviour); }

void put(const Closure& closure) {
  const GClosure& state = *closure.pointer;
  put_all("c", closure.number, "[", address_of(state.marshal));
  const bool is_sole_caller = state.in_marshal && closure.datum->places.size() <= 1;
  if (is_sole_caller || !may_be_held_back(*closure.datum)) {
    put_all(", refs ", state.ref_count);
  }
  put_all(If{state.floating != 0, ", floating"}, If{state.in_marshal != 0, ", in_marshal"},
          If{state.is_invalid != 0, ", invalid"}, "]");
}

}  // namespace differential
