// The checks of a connection against the instance's type: its name, its detail and its callback.
#pragma once

#include "observe/handler_book.hpp"
#include "observe/inquiry.hpp"

namespace gsig::observe {

void report_unknown_signal(Inquiry& inquiry, GType type, const char* detailed_name);

// The finding, if the handler listens to a property that its instance does not have.
record::Finding* check_detail(Inquiry& inquiry, const Connection& connection);

// Asks the command to compare the callback's debug information with the signal.
void ask_about_signature(Inquiry& inquiry, const HandlerDescription& handler,
                         const Connection& connection);

}  // namespace gsig::observe
