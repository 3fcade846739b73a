// All that was observed of one run. Every report is made from this, so a live run and a saved one
// give the same.
//
// Invariants:
//  - It holds what was seen, and no judgement: that depends on options.
//  - It only grows, and nothing in it moves, so a pointer into it lasts as long as it does. Only
//    the events of a trace come and go.
//  - A pointer is never null unless its comment says so.
#pragma once

#include <algorithm>
#include <deque>
#include <iterator>

#include "protocol/header.hpp"
#include "protocol/processes.hpp"
#include "protocol/trace.hpp"
#include "tool/model/facts.hpp"

namespace gsig::tool {

using record::LevelKind;
using record::Miss;
using record::Nanoseconds;
using record::TraceKind;

struct Process {
  int id = 0;
  std::string program;
  std::string refusal;  // Why it was not observed. Empty if it was.
  std::uint64_t connections = 0;
  std::uint64_t emissions = 0;
  bool has_handed_over = false;  // To an instance of its GApplication that was running already.
};

// A program that was started, and never loaded the library.
struct MissedProgram {
  std::string program;
  std::string reason;
  bool could_have_run = true;  // False if nothing was in its way, and it was killed.
};

struct Place {
  std::string role;
  Stack* stack = nullptr;
  int thread_id = 0;  // Only where threads matter.
  std::string thread_name;

  [[nodiscard]] std::string thread() const {
    return thread_name.empty() ? fmt::format("thread {}", thread_id)
                               : fmt::format("thread {} ({})", thread_id, thread_name);
  }
};

// What a check saw. Its kind decides whether that is a finding.
struct Observation {
  std::string kind;
  Process* process = nullptr;
  SignalName* signal = nullptr;
  Callback* callback = nullptr;  // May be null.
  std::vector<Place> places;
  Facts facts;
  std::uint64_t count = 1;
  std::uint64_t first_amount = 0;  // For one that grows: its size at first, and at its greatest.
  std::uint64_t amount = 0;
  bool is_withdrawn = false;
};

struct HandlerGroup {
  SignalName* signal = nullptr;
  Callback* callback = nullptr;
  Stack* connected = nullptr;
  std::uint64_t peak = 0;   // At any moment, between censuses too.
  std::string data_type{};  // Empty unless the data is an instance.
};

struct GroupCount {
  HandlerGroup* group = nullptr;
  std::uint64_t live = 0;
  // The instances that have gained their first handler of the group or lost their last, in order.
  std::vector<std::uint64_t> toggled_instances{};
};

// What is in one of two ordered lists, and not in both.
[[nodiscard]] inline std::vector<std::uint64_t> toggled(const std::vector<std::uint64_t>& a,
                                                        const std::vector<std::uint64_t>& b) {
  std::vector<std::uint64_t> result;
  std::set_symmetric_difference(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(result));
  return result;
}

struct Snapshot {
  Nanoseconds time = 0;  // Since the program was started.
  bool is_at_exit = false;
  std::vector<GroupCount> changed;  // The groups that differ from the snapshot before.
};

// No time includes `waiting`, which is what nested main loops spent idle.
struct Times {
  std::uint64_t calls = 0;
  Nanoseconds total = 0;
  Nanoseconds self = 0;
  Nanoseconds slowest = 0;
  Nanoseconds waiting = 0;
};

struct SignalRow {
  SignalName* signal = nullptr;
  std::uint64_t emissions = 0;
  std::uint64_t heard = 0;
  Nanoseconds total = 0;
  Nanoseconds waiting = 0;
};

struct CallRow : Times {
  SignalName* signal = nullptr;
  Callback* callback = nullptr;
  LevelKind kind = LevelKind::handler;
};

// The calls of one row that were made within those of another path.
struct CallPath {
  CallPath* outer = nullptr;  // Null for an outermost call. Otherwise it comes earlier.
  CallRow* row = nullptr;
  Nanoseconds self = 0;
};

struct TriggerRow {
  SignalName* outer = nullptr;
  SignalName* inner = nullptr;
  std::uint64_t emissions = 0;
};

struct TimedCall {
  CallRow* row = nullptr;
  Process* process = nullptr;
  int thread_id = 0;
  Nanoseconds start = 0;
  Nanoseconds duration = 0;
};

// An emission or a call that had not ended.
struct OpenLevel {
  LevelKind kind = LevelKind::emission;
  SignalName* signal = nullptr;
  Callback* callback = nullptr;  // These three may be null.
  Stack* connected = nullptr;
  CallRow* row = nullptr;
  std::uint64_t instance = 0;
  std::uint64_t handler_id = 0;
  Nanoseconds elapsed = 0;  // Only a profile has times.
  Nanoseconds nested = 0;   // In the calls within it that had ended.
  Nanoseconds waiting = 0;
};

struct OpenThread {
  Process* process = nullptr;
  int id = 0;
  std::uint64_t depth = 0;
  std::vector<OpenLevel> levels;  // The innermost of them, from the outermost.
  std::string name{};             // Only an inspection has it.
};

// What `gsignal inspect` looked at, and did. Its live handlers are the one snapshot.
struct Inspection {
  std::vector<Process*> processes;
  bool is_since_mark = false;  // The snapshot has only the handlers that were connected since.
  Nanoseconds mark_age = 0;
  bool has_set_mark = false;
  bool has_sought_leaks = false;
  Texts gaps;  // What it could not see.
};

// A callee, as an emission calls it or would have.
struct Call {
  LevelKind kind = LevelKind::handler;
  SignalName* signal = nullptr;
  Callback* callback = nullptr;
  Stack* connected = nullptr;  // May be null.
};

// Why a handler was not called. Each pointer may be null.
struct Reason {
  Miss miss = Miss::none;
  Callback* stopper = nullptr;
  Stack* cause = nullptr;         // Where it was blocked, stopped, disconnected or left behind.
  SignalName* emitted = nullptr;  // With the other detail.
};

// With Miss::none, the handlers that were called.
struct MissRow {
  Call handler;
  Reason reason;
  std::int64_t handlers = 0;       // Negative if both sides of a fork took one out.
  bool was_emitted_later = false;  // By another instance than the one that died.
};

struct Stall {
  Process* process = nullptr;
  int thread_id = 0;
  Nanoseconds start = 0;  // Since the program was started.
  Nanoseconds duration = 0;
  std::vector<Call> chain;  // From the outermost to the callee that spent the most.
  Nanoseconds spent = 0;    // By that callee itself.
  bool has_nested_loop = false;
  bool is_unfinished = false;
};

struct TraceEvent {
  TraceKind kind = TraceKind::emission;
  Process* process = nullptr;
  int thread_id = 0;
  Nanoseconds time = 0;  // Since the program was started.
  SignalName* signal = nullptr;
  std::uint64_t instance = 0;
  std::uint64_t emission = 0;  // Its serial number.
  std::uint64_t outer = 0;     // That of the emission around it, or 0.
  Stack* emitter = nullptr;    // May be null.
  std::vector<Call> callee;    // One for a call or a skip, and otherwise none.
  Reason reason;
  Texts values;               // The arguments or the result. One that is withheld is empty.
  std::uint64_t dropped = 0;  // In a gap.
};

struct Recording {
  Recording() = default;
  Recording(Recording&&) = default;
  Recording& operator=(Recording&&) = default;

  record::Mode mode = record::Mode::run;
  std::string program;
  int wait_status = 0;
  bool has_ended = false;
  bool has_left_children = false;
  bool is_cut_short = false;  // The shared file was full.
  std::uint64_t refused_emissions = 0;
  Texts unseen_bound_types;
  std::uint64_t trace_limit = 0;  // In bytes. 0 if no calls were timed.
  std::uint64_t calls_made = 0;   // While they were.
  bool finds_unused = false;
  Nanoseconds shortest_stall = 0;  // 0 if none were looked for.
  std::uint64_t stalls_left_out = 0;
  std::string trace_filter;  // As options.
  std::uint64_t trace_events_dropped = 0;
  std::uint64_t trace_events_forgotten = 0;  // They were printed, and later ones took their place.
  Inspection inspection;

  std::deque<Library> libraries;
  std::deque<Frame> frames;
  std::deque<Stack> stacks;
  std::deque<Callback> callbacks;
  std::deque<SignalName> signals;
  std::deque<Process> processes;
  std::deque<MissedProgram> missed_programs;
  std::deque<Observation> observations;
  std::deque<HandlerGroup> handler_groups;
  std::deque<Snapshot> snapshots;
  std::deque<SignalRow> signal_rows;
  std::deque<CallRow> call_rows;
  std::deque<CallPath> call_paths;
  std::deque<TriggerRow> trigger_rows;
  std::deque<TimedCall> timed_calls;  // By their start.
  std::deque<OpenThread> open_threads;
  std::deque<MissRow> miss_rows;
  std::deque<Stall> stalls;  // By their start.
  std::deque<TraceEvent> trace_events;
};

}  // namespace gsig::tool
