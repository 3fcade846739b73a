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

// How far a full emission may go, and how far it has come. A single one uses none of it.
struct Progress {
  // What was fixed at its start. Only the emitting thread uses these three.
  bool may_have_hooks = false;
  Topic topic{};  // The invocation hint has it too, but the program can write to that.
  const ClassClosure* class_closure = nullptr;

  // A handler that is connected during an emission waits for the next one. Ids rise, so this is the
  // highest that may be called: Handler::kLastId until Record::add() lowers it.
  HandlerId newest_handler = 0;
  // Set while it goes through an indexed list. The record moves it off a handler that is removed,
  // and empties it when the list is indexed anew.
  std::optional<Cursor> cursor = std::nullopt;
};

// The handler that an emission is calling.
struct RunningHandler {
  HandlerId id = 0;  // 0 between calls.

  // These two are for a handler of g_signal_connect_object(). The first is true from choosing it
  // until its object is referenced, which a Disposal on another thread has to know.
  std::atomic<bool> about_to_reference{false};
  bool holds_object = false;  // Only the emitting thread uses it.

  // For an observer. It is taken under the lock, and reported with the lock open.
  HandlerDescription description{};
};

// The class closure that an emission is calling. Chaining up changes both without the lock.
struct RunningClassClosure {
  std::atomic<const ClassClosure*> closure{nullptr};
  std::atomic<bool> has_chained{false};
};

// What others have left for an emission to do when its running handler returns, so that they did
// not have to wait for that. See run_deferred().
struct Deferred {
  bool is_awaited = false;                                   // Wake those who chose to wait.
  GObject* reference_to_drop = nullptr;                      // From a Disposal.
  std::optional<Handler> handler_to_release = std::nullopt;  // It was disconnected meanwhile.
};

struct Emission {
  enum class State : std::uint8_t { going_on, in_hooks, stopped, restarting };

  [[nodiscard]] bool is_emitting(guint signal_id, GQuark detail) const {
    return hint.signal_id == signal_id && hint.detail == detail;
  }

  [[nodiscard]] EmissionToken token() const { return token_at(stack_position); }

  void interrupt(State new_state) {
    state = new_state;
    is_dirty = true;
  }

  // For one that will never end by itself. It clears what beginning an emission does not set.
  void reset() {
    is_dirty = false;
    progress.cursor.reset();
    handler.id = 0;
    handler.about_to_reference.store(false, std::memory_order_relaxed);
    handler.holds_object = false;
    class_call.closure.store(nullptr, std::memory_order_relaxed);
    deferred = {};
  }

  // How its thread keeps it for reuse.
  EmittingThread* const thread;
  Emission* made_before;    // All of the thread's form one list.
  bool is_surplus = false;  // If so, it is freed when it ends.

  Record* record = nullptr;   // Null while it is idle.
  Emission* older = nullptr;  // The next on the record, or among the idle.

  GTypeInstance* instance = nullptr;
  const void* stack_position = nullptr;  // A single emission sets it only for an observer.
  // Written only by the emitting thread, which changes the run type without the lock.
  GSignalInvocationHint hint{};
  State state = State::going_on;
  // Set by whoever adds or removes handlers, changes the state from outside, or defers something.
  // So after most calls this is all that the emission has to read.
  bool is_dirty = false;

  Progress progress{};
  RunningHandler handler{};
  RunningClassClosure class_call{};
  Deferred deferred{};
};

}  // namespace gsig
