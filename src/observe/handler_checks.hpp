// The checks of a handler's life: its number, its data, its id and its removal.
#pragma once

#include "observe/handler_book.hpp"
#include "observe/inquiry.hpp"

namespace gsig::observe {

void check_growth(Inquiry& inquiry, const LiveHandler& handler);
void check_data(Inquiry& inquiry, const LiveHandler& handler);
void check_overlap(Inquiry& inquiry, const LiveHandler& handler, pid_t running_on);
void explain_id(Inquiry& inquiry, const HandlerBook& book, GTypeInstance* instance, gulong id,
                IdUse use);
// Leaves out instances whose handlers were all connected up to `inherited_id`, by a parent process.
void check_self_references(Inquiry& inquiry, const HandlerBook& book, gulong inherited_id);

}  // namespace gsig::observe
