// The emissions and calls that one thread is inside, and their mirror in the shared file.
//
// Every event names its emission by a token. An event for one that is not the innermost shows that
// those inside it were left: for good, by longjmp or an exception, or for a while, by a coroutine.
// Nothing tells the two apart, so they are *suspended*, and resumed if an event names them again.
#pragma once

#include <glib-object.h>

#include <span>
#include <unordered_map>
#include <vector>

#include "handlers/observer.hpp"
#include "observe/capture/stack_mark.hpp"
#include "observe/runtime/event.hpp"
#include "protocol/profile.hpp"

namespace gsig::observe {

struct LiveHandler;

struct Level : record::Level {
  [[nodiscard]] bool is_call() const { return kind != record::LevelKind::emission; }

  // A call has these from its emission.
  EmissionToken token{};
  EmissionToken outer{};  // The emission that this one began in, if any.
  GTypeInstance* instance = nullptr;
  GType type = 0;
  guint signal_id = 0;
  GQuark detail = 0;
  unsigned depth = 0;  // How many emissions the thread is inside, with this one.

  StackMark mark;  // Of an emission: leads to the call that emits.

  std::uintptr_t callback = 0;  // Of a call to a C function.
  const LiveHandler* handler =
      nullptr;               // Valid until the call ends. Null if its connect is untold.
  bool has_started = false;  // False while the listeners are told of the call.
  bool is_refused = false;   // Set by a listener of the beginning or of a restart.

  // What single listeners note, which has to move with the level.
  unsigned repeats = 0;
  unsigned restarts = 0;  // Those that its own thread asked for.
  unsigned serial = 0;    // Tells it from other emissions with its token. 0 until that is needed.
  bool is_emitted_again = false;
  bool is_in_reported_cycle = false;
  bool is_heard = false;
  record::SignalRow* signal_row = nullptr;
  record::CallRow* call_row = nullptr;
  record::CallPath* call_path = nullptr;  // An emission has that of the call that it is in.
  record::TimedCall* timed_call = nullptr;
  const EmissionDescription* traced = nullptr;  // Null unless the trace wants its signal.
  std::uint64_t trace_serial = 0;
};

class OpenEmissions {
 public:
  // Each is told just after the level has left or rejoined the stack.
  struct Listeners {
    Event<const Level&> suspended;
    Event<Level&> resumed;
  };

  OpenEmissions(const Listeners& listeners, record::Thread& mirror)
      : listeners_{listeners}, mirror_{mirror} {}

  // From the outermost. A pointer or a reference to one lasts until the next is added.
  [[nodiscard]] std::span<Level> levels() { return levels_; }
  // Each is null if there is none.
  [[nodiscard]] Level* innermost_emission();
  [[nodiscard]] Level* innermost_started_call();

  // After either, the caller fills in the rest of the level and shares it.
  Level& begin_emission(EmissionToken token);
  // The call belongs to the innermost emission.
  Level& begin_call(record::LevelKind kind);
  // Makes the emission the innermost. False if it is not this thread's.
  [[nodiscard]] bool return_to(EmissionToken token) {
    return (!levels_.empty() && levels_.back().token == token) || find_again(token);
  }
  Level end_innermost();

  // Suspends the emissions that cannot enclose code whose stack is at `position`.
  void suspend_below(EmissionToken position);
  // Copies a level to the mirror, after a change to its record.
  void share(const Level& level);

 private:
  [[nodiscard]] bool find_again(EmissionToken token);
  void suspend_innermost();
  void resume(EmissionToken token);

  const Listeners& listeners_;
  record::Thread& mirror_;
  std::vector<Level> levels_;
  // Each emission with its calls, innermost first.
  std::unordered_map<EmissionToken, std::vector<Level>> suspended_;
};

}  // namespace gsig::observe
