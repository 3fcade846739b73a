// Which column of a recording holds each member of the model. One list serves to save and to load.
//
// Invariants:
//  - A column never changes its name or meaning, and 0 in a new one means what older files lack.
//  - A table comes after those that it refers to.
//  - docs/recordings.md lists every column.
#pragma once

#include "tool/model/recording.hpp"

namespace gsig::tool::schema {

// An archive `a` has these calls:
//   a(column, member)              a number, a text, a reference, or a list or table of anything
//   a.optional(column, pointer)    a reference that may be null
//   a.choice(column, member, last) an enumeration
//   a.value(fact)                  the value of a fact

void members(auto& a, Library& library) {
  a("library.path", library.path);
  a("library.build_id", library.build_id);
  a("library.modified", library.modified);
  a.choice("library.knowledge", library.knowledge, Knowledge::lines);
  a("library.trouble", library.trouble);
}

void members(auto& a, Code& code) {
  a.optional("code.library", code.library);
  a("code.offset", code.offset);
}

void members(auto& a, Frame& frame) {
  a("frame.function", frame.function);
  a("frame.file", frame.file);
  a("frame.line", frame.line);
  a("frame.language", frame.language);
  members(a, frame.code);
  a("frame.long_name", frame.long_name);
}

void members(auto& a, StackEntry& entry) {
  members(a, entry.code);
  a("entry.frames", entry.frames);
}

void members(auto& a, Stack& stack) { a("stack.entries", stack.entries); }

void members(auto& a, Callback& callback) {
  members(a, callback.code);
  a("callback.is_marshaller", callback.is_marshaller);
  a("callback.frame", callback.frame);
  a("callback.binding", callback.binding);
  a.optional("callback.behind_library", callback.behind.library);
  a("callback.behind_offset", callback.behind.offset);
  a.optional("callback.wrapper", callback.wrapper);
}

void members(auto& a, SignalName& signal) {
  a("signal.type", signal.type);
  a("signal.name", signal.name);
  a("signal.detail", signal.detail);
}

void members(auto& a, Process& process) {
  a("process.id", process.id);
  a("process.program", process.program);
  a("process.refusal", process.refusal);
  a("process.connections", process.connections);
  a("process.emissions", process.emissions);
  a("process.has_handed_over", process.has_handed_over);
}

void members(auto& a, MissedProgram& missed) {
  a("missed.program", missed.program);
  a("missed.reason", missed.reason);
  a("missed.could_have_run", missed.could_have_run);
}

void members(auto& a, Fact& fact) {
  a("fact.name", fact.name);
  a.value(fact);
}

void members(auto& a, Facts& facts) { a("facts", facts.all); }

void members(auto& a, Place& place) {
  a("place.role", place.role);
  a("place.stack", place.stack);
  a("place.thread_id", place.thread_id);
  a("place.thread_name", place.thread_name);
}

void members(auto& a, Observation& observation) {
  a("observation.kind", observation.kind);
  a("observation.process", observation.process);
  a("observation.signal", observation.signal);
  a.optional("observation.callback", observation.callback);
  a("observation.places", observation.places);
  members(a, observation.facts);
  a("observation.count", observation.count);
  a("observation.first_amount", observation.first_amount);
  a("observation.amount", observation.amount);
  a("observation.is_withdrawn", observation.is_withdrawn);
}

void members(auto& a, HandlerGroup& group) {
  a("group.signal", group.signal);
  a("group.callback", group.callback);
  a("group.connected", group.connected);
  a("group.peak", group.peak);
  a("group.data_type", group.data_type);
}

void members(auto& a, GroupCount& count) {
  a("count.group", count.group);
  a("count.live", count.live);
  a("count.toggled_instances", count.toggled_instances);
}

void members(auto& a, Snapshot& snapshot) {
  a("snapshot.time", snapshot.time);
  a("snapshot.is_at_exit", snapshot.is_at_exit);
  a("snapshot.changed", snapshot.changed);
}

void members(auto& a, SignalRow& row) {
  a("signal_row.signal", row.signal);
  a("signal_row.emissions", row.emissions);
  a("signal_row.heard", row.heard);
  a("signal_row.total", row.total);
  a("signal_row.waiting", row.waiting);
}

void members(auto& a, CallRow& row) {
  a("call_row.signal", row.signal);
  a("call_row.callback", row.callback);
  a.choice("call_row.kind", row.kind, LevelKind::hook);
  a("call_row.calls", row.calls);
  a("call_row.total", row.total);
  a("call_row.self", row.self);
  a("call_row.slowest", row.slowest);
  a("call_row.waiting", row.waiting);
}

void members(auto& a, CallPath& path) {
  a.optional("call_path.outer", path.outer);
  a("call_path.row", path.row);
  a("call_path.self", path.self);
}

void members(auto& a, TriggerRow& row) {
  a("trigger_row.outer", row.outer);
  a("trigger_row.inner", row.inner);
  a("trigger_row.emissions", row.emissions);
}

void members(auto& a, TimedCall& call) {
  a("timed_call.row", call.row);
  a("timed_call.process", call.process);
  a("timed_call.thread_id", call.thread_id);
  a("timed_call.start", call.start);
  a("timed_call.duration", call.duration);
}

void members(auto& a, OpenLevel& level) {
  a.choice("level.kind", level.kind, LevelKind::hook);
  a("level.signal", level.signal);
  a.optional("level.callback", level.callback);
  a.optional("level.connected", level.connected);
  a.optional("level.row", level.row);
  a("level.instance", level.instance);
  a("level.handler_id", level.handler_id);
  a("level.elapsed", level.elapsed);
  a("level.nested", level.nested);
  a("level.waiting", level.waiting);
}

void members(auto& a, OpenThread& thread) {
  a("thread.process", thread.process);
  a("thread.id", thread.id);
  a("thread.depth", thread.depth);
  a("thread.levels", thread.levels);
  a("thread.name", thread.name);
}

void members(auto& a, Inspection& inspection) {
  a("inspection.processes", inspection.processes);
  a("inspection.is_since_mark", inspection.is_since_mark);
  a("inspection.mark_age", inspection.mark_age);
  a("inspection.has_set_mark", inspection.has_set_mark);
  a("inspection.has_sought_leaks", inspection.has_sought_leaks);
  a("inspection.gaps", inspection.gaps);
}

void members(auto& a, Call& call) {
  a.choice("call.kind", call.kind, LevelKind::hook);
  a("call.signal", call.signal);
  a("call.callback", call.callback);
  a.optional("call.connected", call.connected);
}

void members(auto& a, Reason& reason) {
  a.choice("reason.miss", reason.miss, Miss::instance_died);
  a.optional("reason.stopper", reason.stopper);
  a.optional("reason.cause", reason.cause);
  a.optional("reason.emitted", reason.emitted);
}

void members(auto& a, MissRow& row) {
  members(a, row.handler);
  members(a, row.reason);
  a("miss_row.handlers", row.handlers);
  a("miss_row.was_emitted_later", row.was_emitted_later);
}

void members(auto& a, Stall& stall) {
  a("stall.process", stall.process);
  a("stall.thread_id", stall.thread_id);
  a("stall.start", stall.start);
  a("stall.duration", stall.duration);
  a("stall.chain", stall.chain);
  a("stall.spent", stall.spent);
  a("stall.has_nested_loop", stall.has_nested_loop);
  a("stall.is_unfinished", stall.is_unfinished);
}

void members(auto& a, TraceEvent& event) {
  a.choice("event.kind", event.kind, TraceKind::gap);
  a("event.process", event.process);
  a("event.thread_id", event.thread_id);
  a("event.time", event.time);
  a("event.signal", event.signal);
  a("event.instance", event.instance);
  a("event.emission", event.emission);
  a("event.outer", event.outer);
  a.optional("event.emitter", event.emitter);
  a("event.callee", event.callee);
  members(a, event.reason);
  a("event.values", event.values);
  a("event.dropped", event.dropped);
}

void members(auto& a, Recording& recording) {
  a.choice("run.mode", recording.mode, record::Mode::inspect);
  a("run.program", recording.program);
  a("run.wait_status", recording.wait_status);
  a("run.has_ended", recording.has_ended);
  a("run.has_left_children", recording.has_left_children);
  a("run.is_cut_short", recording.is_cut_short);
  a("run.refused_emissions", recording.refused_emissions);
  a("run.unseen_bound_types", recording.unseen_bound_types);
  a("run.trace_limit", recording.trace_limit);
  a("run.calls_made", recording.calls_made);
  a("run.finds_unused", recording.finds_unused);
  a("run.shortest_stall", recording.shortest_stall);
  a("run.stalls_left_out", recording.stalls_left_out);
  a("run.trace_filter", recording.trace_filter);
  a("run.trace_events_dropped", recording.trace_events_dropped);
  a("run.trace_events_forgotten", recording.trace_events_forgotten);

  a("libraries", recording.libraries);
  a("frames", recording.frames);
  a("stacks", recording.stacks);
  a("callbacks", recording.callbacks);
  a("signals", recording.signals);
  a("processes", recording.processes);
  members(a, recording.inspection);
  a("missed_programs", recording.missed_programs);
  a("observations", recording.observations);
  a("handler_groups", recording.handler_groups);
  a("snapshots", recording.snapshots);
  a("signal_rows", recording.signal_rows);
  a("call_rows", recording.call_rows);
  a("call_paths", recording.call_paths);
  a("trigger_rows", recording.trigger_rows);
  a("timed_calls", recording.timed_calls);
  a("open_threads", recording.open_threads);
  a("miss_rows", recording.miss_rows);
  a("stalls", recording.stalls);
  a("trace_events", recording.trace_events);
}

// Where the things lie that others refer to.
template <typename T>
std::deque<T>& table_of(Recording& r) {
  return std::get<std::deque<T>&>(std::tie(r.libraries, r.frames, r.stacks, r.callbacks, r.signals,
                                           r.processes, r.handler_groups, r.call_rows,
                                           r.call_paths));
}

// By the index of the alternative.
inline constexpr std::array kFactColumns{
    "fact.number", "fact.text",     "fact.texts", "",
    "fact.signal", "fact.callback", "fact.stack", "fact.groups"};
static_assert(kFactColumns.size() == std::variant_size_v<Facts::Value>);

}  // namespace gsig::tool::schema
