// What an emission calls: C functions of any signature, marshallers and closures.
#pragma once

#include <span>

#include "world.hpp"

namespace differential {

Function& make_function(Dice& dice, Signal& signal, Role role);
Datum& make_datum(Dice& dice);
void on_data_destroyed(gpointer datum, GClosure* closure);

// The closure is floating, and the program has a reference besides.
Closure& make_closure(Dice& dice, Signal& signal, Role role);
// To be called once the closure has been offered to a signal function.
void settle(Dice& dice, Closure& closure);
void drop(Closure& closure);
Closure* pick_closure(Dice& dice);

// A pair of marshallers from GLib, and the fundamental types that they are for.
struct StockMarshaller {
  const char* name;
  GSignalCMarshaller marshal;
  GSignalCVaMarshaller marshal_va;
  GType result;
  std::array<GType, 2> parameters;  // Zero where there is none.
};
std::span<const StockMarshaller> stock_marshallers();

// Whether stock would crash in the marshaller that it gives to a signal which has none.
bool needs_marshaller(const Signature& signature);
// These pick among the marshallers that can call a function of the signature.
GSignalCMarshaller pick_marshaller(Dice& dice, const Signature& signature);
GSignalCVaMarshaller pick_va_marshaller(Dice& dice, const Signature& signature);

// Says what a marshaller or a hook was given.
void say_values(guint count, const GValue* values);

std::string code_name(gconstpointer address);

template <typename Result, typename... Parameters>
Address address_of(Result (*function)(Parameters...)) {
  return {reinterpret_cast<gconstpointer>(function)};
}

void put(const Function& function);
void put(const Closure& closure);

}  // namespace differential
