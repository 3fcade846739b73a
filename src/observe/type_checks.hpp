// The checks of a connection against the instance's type: its name, its detail and its callback.
#pragma once

#include "observe/handler_book.hpp"
#include "observe/inquiry.hpp"

namespace gsig::observe {

void report_unknown_signal(Inquiry& inquiry, GType type, const char* detailed_name);

// Reports a new handler that listens to a property which its instance does not have. While a base
// class initializes an instance, it shows that class's type. So a subclass's property is in doubt.
void check_detail(Inquiry& inquiry, LiveHandler& handler);
// Looks again at the handler's end, with its instance alive: the property may have come since.
void settle_detail(Inquiry& inquiry, LiveHandler& handler);

// Asks the command to compare the callback's debug information with the signal.
void ask_about_signature(Inquiry& inquiry, const HandlerDescription& handler,
                         const Connection& connection);

}  // namespace gsig::observe
