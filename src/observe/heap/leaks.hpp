// Finds what handlers keep alive. find_leaks() is the folder's one entry point; docs/leaks.md has
// the method.
//
// Invariants:
//  - The module's lock is held. Any thread may ask, at any time and under any command.
//  - The work is done in a copy of the process. The program's own memory is not even read, so
//    nothing that its heap holds can crash it.
#pragma once

#include <array>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "observe/runtime/runtime.hpp"

namespace gsig::observe::heap {

// These are plain values, since they come back from the copy. Handlers are named by their ids.

using Name = std::array<char, 96>;  // Ends with a null.

// One line of a leak's chain.
struct ChainStep {
  enum class Role : std::uint8_t {
    first,    // Where the chain begins.
    owned,    // The step before it leads to it.
    handler,  // Of the step before it.
    held,     // By the handler before it.
    omitted,  // Stands for several.
  };

  Role role = Role::first;
  gulong handler = 0;
  Name type{};
  Name variable{};  // What the handler calls it, if that is known.
};

struct Leak {
  enum class Shape : std::uint8_t {
    cycle,      // Objects own the emitters whose handlers hold them.
    retention,  // The handlers of one long-lived emitter are all that holds several objects.
    pile,       // Handlers from one line gather on one emitter, and serve nothing that lives.
  };

  // Why the handlers are thought to hold references, and not borrowed pointers.
  enum class Basis : std::uint8_t {
    counted,  // By g_object_unref() as the notifier, or by an interpreter's own books.
    data,     // The object is the data: it depends on the notifier.
    block,    // The data starts with a count of the handlers, as Vala's blocks do.
    pointer,  // Nothing else points to the object.
  };

  Shape shape = Shape::cycle;
  Basis basis = Basis::pointer;
  bool is_emitter_released = false;  // It has lost a reference since the connect.
  bool is_own_emitter = false;       // The object and the emitter are one.
  bool was_handed_over = false;      // The handler was given the object's only reference.
  bool are_alike = false;            // At least 32 of a pile have the same function and data.
  std::uint64_t objects = 0;
  std::uint64_t unreachable_objects = 0;  // Those of them to which nothing alive even points.
  std::uint64_t handlers = 0;
  std::uintptr_t notifier = 0;  // The code that releases the first handler's data.
  Name type{};                  // Of the objects.
  // One handler of each connect that has to be undone, the chain's first. The rest are 0.
  std::array<gulong, 24> cuts{};
  std::uint32_t length = 0;
  std::array<ChainStep, 14> chain{};
};

struct Survey {
  std::vector<Leak> leaks{};
  std::unordered_map<gulong, Connection> handlers{};  // Those that the leaks name.
  const char* trouble = nullptr;                      // Why there may be more. A literal.
};

enum class Moment {
  running,
  exiting,  // The frames of the exit handlers are then no roots: they are full of stale pointers.
};

// Takes no time if no handler could hold anything. It finds the objects of JavaScript only on the
// thread that runs it.
[[nodiscard]] Survey find_leaks(Runtime& runtime, Moment moment);

// When a leak was there.
enum class Sighting {
  current,       // The survey is the latest, and the program was still at work with the leak.
  early,         // It may have grown since the survey.
  only_at_exit,  // Its objects may have been in use until the program shut down.
};

// Raises it as a `reference-cycle` or a `handler-growth`.
void report(Runtime& runtime, const Survey& survey, const Leak& leak,
            Sighting sighting = Sighting::current);
// Has the command warn that the survey was not whole, if it was not.
void report_trouble(Runtime& runtime, const Survey& survey);

}  // namespace gsig::observe::heap
