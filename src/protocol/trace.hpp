// Records of `gsignal trace`: one ring of events, which every thread of every process writes.
//
// Invariants:
//  - A writer never waits. What does not fit is dropped, and counted.
//  - The command is the ring's only reader.
#pragma once

#include <array>

#include "protocol/misses.hpp"
#include "protocol/processes.hpp"

namespace gsig::record {

// Recordings hold these numbers. A gap is where events were dropped.
enum class TraceKind : std::uint32_t { emission, call, skip, result, gap };

// Text for people, which is as long as it may be or else ends with a zero.
using ValueText = std::array<char, 64>;

struct TraceEvent {
  TraceKind kind = TraceKind::emission;
  Ref<Process> process{};
  std::int32_t thread_id = 0;
  Ref<Signal> signal{};
  std::uint64_t emission = 0;  // Its serial number, from 1.
  std::uint64_t outer = 0;     // That of the innermost emission around it that has one.
  std::uint64_t instance = 0;
  Nanoseconds time = 0;

  LevelKind call_kind = LevelKind::handler;
  Miss miss = Miss::none;
  Ref<Callee> callee{};
  Ref<Stack> connected{};
  Ref<Signal> connected_to{};
  Ref<Callee> stopper{};
  Ref<Stack> stack{};  // What emitted, or what caused the miss.
  // Its arguments or its result. Their texts are in its own slot and in those that follow.
  std::uint32_t values = 0;
};

struct TraceSlot {
  Counter stamp = 0;          // Written last: its position, plus 1.
  std::uint64_t dropped = 0;  // The ring's count when it was written.
  bool is_sequel = false;     // It has only a further value of the event before it.
  TraceEvent event;
  ValueText text{};
};

struct TraceRing {
  static constexpr std::uint32_t kSlots = 1 << 17;

  // A slot's place is its position modulo the size.
  Counter reserved = 0;
  Counter consumed = 0;
  Counter dropped = 0;
  List<TraceSlot> slots;

  List<Text> signal_globs;
  bool filters_handlers = false;
  bool wants_stacks = false;
};

// Whether a callee passes the filter. That takes symbols, which only the command reads. Until it
// has answered, the process traces the callee, and the command sifts the events itself.
struct TraceQuestion : Entry {
  static constexpr Tag kTag = Tag::trace_question;
  enum class Answer : std::uint32_t { pending, wanted, unwanted };

  Ref<Signal> signal;
  Ref<Callee> callee;
  Ref<Stack> connected;
  std::atomic<Answer> answer = Answer::pending;
  Counter events = 0;    // Those that came before the answer.
  Counter withheld = 0;  // Those of them that were dropped, to leave room for other callees.
};

}  // namespace gsig::record
