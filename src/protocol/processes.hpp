// Records of which processes and threads ran, and of what each thread is inside.
#pragma once

#include <array>

#include "protocol/places.hpp"

namespace gsig::record {

// One program image. A process that calls exec has one for each.
struct Process : Entry {
  static constexpr Tag kTag = Tag::process;
  std::int32_t id = 0;
  bool is_forked = false;  // It goes on with its parent's image.
  std::uint64_t pid_namespace = 0;
  Text program;
  Text refusal;  // Why it is not observed. Empty if it is.

  Counter connections = 0;
  std::atomic<Nanoseconds> ended = 0;  // Stays 0 if it is killed, or calls _exit().
  // Its GApplication found itself running already, and left the work to that process.
  std::atomic<bool> has_handed_over = false;
};

// A program that an observed process started. If no Process answers it, it ran unobserved.
struct Launch : Entry {
  static constexpr Tag kTag = Tag::launch;
  // What the process that starts it can see standing in the way.
  enum class Obstacle : std::uint32_t { none, environment, library, shared_file };

  std::int32_t id = 0;  // Of the process that is to run it, or 0 if that is unknown.
  Text program;
  Obstacle obstacle = Obstacle::none;
  std::atomic<bool> has_failed = false;
};

// An observed process has told another to end, which may then not live to announce itself.
struct Kill : Entry {
  static constexpr Tag kTag = Tag::kill;
  std::int32_t id = 0;  // As kill() takes it, so not positive for a group.
};

enum class LevelKind : std::uint32_t { emission, handler, class_handler, hook };

struct CallRow;

// An emission, or a call that it makes.
struct Level {
  LevelKind kind = LevelKind::emission;
  Ref<Signal> signal;
  Ref<Callee> callee;
  Ref<Stack> connected;
  std::uint64_t address = 0;  // Of the instance.
  std::uint64_t handler_id = 0;

  // Only the profile reads the clock.
  Ref<CallRow> row;
  Nanoseconds start = 0;
  Nanoseconds nested = 0;   // Spent in the finished calls within it.
  Nanoseconds waiting = 0;  // Spent in the finished waits of main loops within it.
};

// All of it changes, without a lock, and passes to a later thread when this one ends. So it is
// exact for a thread that has stopped or hangs, and may be torn for one that runs.
struct Thread : Entry {
  static constexpr Tag kTag = Tag::thread;
  static constexpr std::uint32_t kLevels = 64;

  std::int32_t id = 0;
  Counter emissions = 0;  // Those of its earlier threads too.
  std::atomic<Nanoseconds> waiting_since = 0;
  std::atomic<std::uint32_t> depth = 0;
  std::array<Level, kLevels> levels;  // The innermost, each at its index modulo the size.
};

}  // namespace gsig::record
