// One emission in progress, as the store and other emissions see it.
//
// Invariants:
//  - An Emission is not on the stack, so a longjmp out of a handler leaves nothing dangling.
//  - One that another thread may use without the lock is never freed.
//  - While a Record lists it, that record's lock guards it, except where a field says otherwise.
#pragma once

#include <glib-object.h>

#include <atomic>
#include <optional>

#include "handlers/handler.hpp"
#include "handlers/observer.hpp"

namespace gsig {

class EmittingThread;
class Record;

struct Emission {
  enum class State : std::uint8_t { running, in_hooks, stopped, restarting };

  [[nodiscard]] bool is_emitting(guint signal_id, GQuark detail) const {
    return hint.signal_id == signal_id && hint.detail == detail;
  }

  [[nodiscard]] EmissionToken token() const { return token_at(stack_position); }

  void interrupt(State new_state) {
    state = new_state;
    is_dirty = true;
  }

  EmittingThread* const thread;
  Emission* made_before;    // All of the thread's emissions form one list.
  bool is_surplus = false;  // If so, it is freed when its emission ends.

  Record* record = nullptr;   // Null while the emission is idle.
  Emission* older = nullptr;  // The next on the record, or among the idle.
  GTypeInstance* instance = nullptr;
  const void* stack_position = nullptr;  // A single emission sets it only for an observer.
  // Written only by the emitting thread, which changes the run type without the lock.
  GSignalInvocationHint hint{};
  State state = State::running;

  // What a full emission fixes at its start. Only the emitting thread uses the first three.
  bool may_have_hooks = false;
  Topic topic{};  // The hint has it too, but the program can write to that.
  const ClassClosure* chosen_closure = nullptr;
  HandlerId newest_handler = 0;  // Handler::kLastId until one is connected, which then has to wait.

  // Set while it goes through an indexed list. The record keeps it up with removals, and empties it
  // when the list is indexed anew.
  std::optional<Cursor> cursor = std::nullopt;

  HandlerId running = 0;
  // The class closure that is running. Chaining swaps it without the lock.
  std::atomic<const ClassClosure*> class_closure{nullptr};
  std::atomic<bool> has_chained{false};  // In this turn of it. Likewise without the lock.

  // True from choosing a connect_object handler until the reference to its object is taken.
  std::atomic<bool> about_to_reference{false};
  // Whether the running connect_object handler has yet to return. Only the emitting thread uses it.
  bool is_in_object_handler = false;

  // Set by whoever adds or removes handlers, changes the state from outside, or leaves one of the
  // duties below. So after most calls this is all that the emission has to read.
  bool is_dirty = false;
  // For when the running handler returns.
  bool is_awaited = false;
  GObject* reference_to_drop = nullptr;
  std::optional<Handler> handler_to_release = std::nullopt;

  HandlerDescription observed_handler{};  // Only the emitting thread uses it.
};

}  // namespace gsig
