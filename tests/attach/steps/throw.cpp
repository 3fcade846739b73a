// Leaves a handler by an exception.
#include "steps.h"

namespace {

struct Escape {};

void escape() { throw Escape{}; }

void ring_and_catch(GObject* bell) {
  try {
    g_signal_emit_by_name(bell, "ring");
  } catch (const Escape&) {
    return;
  }
  g_error("the exception was lost");
}

}  // namespace

extern "C" void step_throw() { escape_from_handler(escape, ring_and_catch, FALSE); }
extern "C" void step_throw_to_outer_handler() { escape_from_handler(escape, ring_and_catch, TRUE); }
