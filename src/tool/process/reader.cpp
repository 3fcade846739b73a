#include "tool/process/reader.hpp"

#include <algorithm>
#include <utility>

#include "tool/findings/kind.hpp"
#include "tool/process/last_levels.hpp"
#include "tool/process/program.hpp"

namespace gsig::tool {
namespace {

Nanoseconds elapsed(Nanoseconds start, Nanoseconds end) {
  return start != 0 && start < end ? end - start : 0;
}

// A faulty program may have written anything.
LevelKind checked(LevelKind kind) { return std::min(kind, LevelKind::hook); }

}  // namespace

Reader::Reader(const SharedFile& file, Recording& recording, std::uint64_t inspection)
    : file_{file}, recording_{recording}, inspection_{inspection}, importer_{file, recording} {}

void Reader::read() {
  for (record::Entry* entry : file_.entries_after(newest_seen_)) {
    entries_[entry->tag].push_back(entry);
    if (const auto* process = file_.entry_as<record::Process>(*entry)) {
      const int id = importer_.process(file_.ref(process))->id;
      if (!process->is_forked)
        launches_.announced(id);
    } else if (const auto* launch = file_.entry_as<record::Launch>(*entry)) {
      launches_.expect(launch->id, importer_.text(launch->program), launch->obstacle,
                       &launch->has_failed);
    } else if (const auto* kill = file_.entry_as<record::Kill>(*entry)) {
      launches_.killed(kill->id);
    } else if (auto* finding = file_.entry_as<record::Finding>(*entry)) {
      if (finding->inspection == inspection_)
        add_observation(*finding);
    }
  }
}

void Reader::add_observation(record::Finding& finding) {
  const auto kind = static_cast<std::size_t>(finding.kind);
  Observation& seen = recording_.observations.emplace_back();
  seen.kind = kind < all_kinds().size() ? all_kinds()[kind]->name : "";
  seen.process = importer_.process(finding.process);
  seen.signal = importer_.signal(finding.signal);
  seen.callback = finding.callee ? importer_.callback(finding.callee) : nullptr;
  for (const record::Place& place : file_.at(finding.places)) {
    seen.places.push_back({importer_.text(place.role), importer_.stack(place.stack),
                           place.thread_id, importer_.text(place.thread_name)});
  }
  seen.facts = importer_.facts(finding.facts);
  seen.amount = seen.first_amount = finding.first_amount;
  findings_.push_back(&finding);
}

void Reader::refresh() {
  for (std::size_t index = 0; index < findings_.size(); ++index) {
    Observation& seen = recording_.observations[index];
    seen.count = findings_[index]->count;
    seen.amount = findings_[index]->amount;
    seen.is_withdrawn = findings_[index]->is_withdrawn;
  }
  for (const record::Process* recorded : entries<record::Process>()) {
    Process& process = *importer_.process(file_.ref(recorded));
    process.connections = recorded->connections;
    process.emissions = 0;
    process.has_handed_over = recorded->has_handed_over;
  }
  for (const record::Thread* thread : entries<record::Thread>()) {
    importer_.process(thread->process)->emissions += thread->emissions;
  }
}

// The id of a process in a sandbox means nothing here, so it runs until it says otherwise.
bool Reader::is_still_running(record::Ref<record::Process> process) const {
  const record::Process* recorded = file_.at(process);
  return recorded != nullptr && recorded->ended == 0 &&
         (recorded->pid_namespace != own_pid_namespace() || is_running(recorded->id));
}

void Reader::take_census(Nanoseconds time, bool is_at_exit) {
  census_.take({time, is_at_exit, {}}, entries<record::HandlerGroup>(),
               entries<record::HandlerBlock>(), [&](auto process) {
                 return is_at_exit || is_still_running(process) ? 0 : CensusTaker::kNone;
               });
}

void Reader::finish(Nanoseconds end) {
  read();
  refresh();
  const record::Header& header = file_.header();
  recording_.is_cut_short = header.is_full;
  recording_.refused_emissions = header.refused_emissions;
  for (const record::BoundType& type : file_.at(header.settings.main_thread_types)) {
    if (!type.was_seen)
      recording_.unseen_bound_types.push_back(importer_.text(type.name));
  }
  for (MissedProgram& missed : launches_.missed()) {
    recording_.missed_programs.push_back(std::move(missed));
  }
  add_profile();
  add_timed_calls(end);
  add_open_threads(end);
  recording_.has_ended = true;
}

void Reader::add_ending(int process_id, int signal) {
  std::vector<const OpenThread*> busy;
  for (const record::Thread* thread : entries<record::Thread>()) {
    const record::Process* process = file_.at(thread->process);
    // One that waits in a main loop, as for a dialog, is at ease.
    if (process == nullptr || process->id != process_id || (process->ended != 0 && signal != 0) ||
        thread->waiting_since != 0)
      continue;
    for (const OpenThread& open : recording_.open_threads) {
      if (open.process == importer_.process(thread->process) && open.id == thread->id)
        busy.push_back(&open);
    }
  }
  observe_last_levels(busy, signal, recording_);
}

void Reader::add_profile() {
  for (const record::SignalRow* row : entries<record::SignalRow>()) {
    const std::uint64_t heard = row->heard;  // First, in case a process is still counting.
    recording_.signal_rows.push_back(
        {importer_.signal(row->signal), row->emissions, heard, row->total, row->waiting});
  }
  for (const record::CallRow* row : entries<record::CallRow>()) {
    call_rows_[file_.ref(row).offset] = &recording_.call_rows.emplace_back(
        CallRow{{row->calls, row->total, row->self, row->slowest, row->waiting},
                importer_.signal(row->signal),
                importer_.callback(row->callee),
                checked(row->kind)});
  }
  std::unordered_map<std::uint32_t, CallPath*> paths;  // By offset.
  for (const record::CallPath* path : entries<record::CallPath>()) {
    if (CallRow* row = call_row(path->row)) {
      CallPath& added =
          recording_.call_paths.emplace_back(CallPath{paths[path->outer.offset], row, path->self});
      paths[file_.ref(path).offset] = &added;
    }
  }
  for (const record::TriggerRow* row : entries<record::TriggerRow>()) {
    recording_.trigger_rows.push_back(
        {importer_.signal(row->outer), importer_.signal(row->inner), row->emissions});
  }
}

CallRow* Reader::call_row(record::Ref<record::CallRow> row) const {
  const auto found = call_rows_.find(row.offset);
  return found != call_rows_.end() ? found->second : nullptr;
}

// What a process never finished lasts until its end, or else until that of the run.
Nanoseconds Reader::end_of(record::Ref<record::Process> process, Nanoseconds end) const {
  const record::Process* recorded = file_.at(process);
  return recorded != nullptr && recorded->ended != 0 ? recorded->ended.load() : end;
}

void Reader::add_timed_calls(Nanoseconds end) {
  recording_.calls_made = file_.header().timed_calls;
  for (const record::TimedCalls* block : entries<record::TimedCalls>()) {
    for (const record::TimedCall& call : block->calls) {
      const Nanoseconds start = call.start;
      if (CallRow* row = start != 0 ? call_row(call.row) : nullptr)
        recording_.timed_calls.push_back(
            {row, importer_.process(block->process), block->thread_id, start,
             elapsed(start, call.end != 0 ? call.end.load() : end_of(block->process, end))});
    }
  }
  std::stable_sort(recording_.timed_calls.begin(), recording_.timed_calls.end(),
                   [](const TimedCall& a, const TimedCall& b) { return a.start < b.start; });
}

void Reader::add_open_threads(Nanoseconds end) {
  for (const record::Thread* thread : entries<record::Thread>()) {
    const std::uint32_t depth = thread->depth;
    if (depth == 0)
      continue;
    const Nanoseconds own_end = end_of(thread->process, end);
    OpenThread& open = recording_.open_threads.emplace_back(
        OpenThread{importer_.process(thread->process), thread->id, depth, {}});
    for (std::uint32_t index = depth - std::min(depth, record::Thread::kLevels); index < depth;
         ++index) {
      const record::Level level = thread->levels[index % record::Thread::kLevels];
      open.levels.push_back({checked(level.kind), importer_.signal(level.signal),
                             level.callee ? importer_.callback(level.callee) : nullptr,
                             level.connected ? importer_.stack(level.connected) : nullptr,
                             call_row(level.row), level.address, level.handler_id,
                             elapsed(level.start, own_end), level.nested, level.waiting});
    }
    open.levels.back().waiting += elapsed(thread->waiting_since, own_end);
  }
}

}  // namespace gsig::tool
