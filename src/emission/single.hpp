// A single emission: its one callee is called as a va marshaller would, and nothing else happens.
//
// Each function takes over the locked record that the emission belongs on. It makes the emission a
// full one if the callee turns out to take no va_list.
#pragma once

#include <glib-object.h>

#include "emission/full.hpp"

namespace gsig {

void emit_to_handler(const Resolution& target, GTypeInstance* instance, GQuark detail,
                     Variadic& rest, Record& locked, Handler& handler);
EmitOnRecord emit_to_class;

}  // namespace gsig
