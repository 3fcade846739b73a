#include "tool/process/inspector.hpp"

#include <algorithm>

#include "protocol/clock.hpp"
#include "tool/base/error.hpp"
#include "tool/process/leak_request.hpp"
#include "tool/process/procfs.hpp"

namespace gsig::tool {

Inspector::Inspector(const SharedFile& file, pid_t target, Recording& recording)
    : file_{file}, recording_{recording}, time_{now()}, reader_{file, recording, time_} {
  reader_.read();
  reader_.refresh();
  std::vector<record::Process*> running = reader_.entries<record::Process>();
  std::erase_if(running, [&](const auto* one) { return !reader_.is_still_running(file.ref(one)); });
  const auto is_here = [here = own_pid_namespace()](const record::Process* one) {
    return one->pid_namespace == here;
  };
  if (std::any_of(running.begin(), running.end(),
                  [&](const auto* one) { return is_here(one) && one->id == target; }))
    std::erase_if(running,
                  [&](const auto* one) { return is_here(one) && !descends_from(one->id, target); });

  for (const record::Process* recorded : running) {
    Process* process = reader_.importer().process(file.ref(recorded));
    if (!process->refusal.empty())
      continue;
    subjects_.push_back({recorded, process});
    recording.inspection.processes.push_back(process);
    if (recorded->is_forked)
      recording.inspection.gaps.push_back(fmt::format(
          "process {} was forked, and the handlers that it inherited are not listed", process->id));
  }
  if (subjects_.empty())
    fail("no observed process is running under process {}", target);
  recording.mode = record::Mode::inspect;
  recording.program = subjects_.front().process->program;
  recording.is_cut_short = file.header().is_full;
  recording.has_ended = true;
}

Inspector::Subject* Inspector::subject_of(record::Ref<record::Process> process) {
  const auto found = std::find_if(subjects_.begin(), subjects_.end(), [&](const Subject& subject) {
    return file_.ref(subject.recorded) == process;
  });
  return found != subjects_.end() ? &*found : nullptr;
}

// A process without a mark has started since, so all of its handlers count.
void Inspector::read_marks() {
  for (const record::Mark* mark : reader_.entries<record::Mark>()) {
    if (Subject* subject = subject_of(mark->process)) {
      subject->marked_id = mark->newest_id;
      recording_.inspection.is_since_mark = true;
      recording_.inspection.mark_age = time_ - std::min(time_, mark->time);
    }
  }
  if (!recording_.inspection.is_since_mark)
    fail("no mark has been set: set one with --mark");
}

void Inspector::add_handlers(bool since_mark) {
  if (since_mark)
    read_marks();
  const std::vector<record::HandlerBlock*> blocks = reader_.entries<record::HandlerBlock>();
  for (const record::HandlerBlock* block : blocks) {
    if (Subject* subject = subject_of(block->process)) {
      for (const record::Handler& slot : block->slots) {
        subject->newest_id = std::max<std::uint64_t>(subject->newest_id, slot.id);
      }
    }
  }
  CensusTaker{file_, reader_.importer(), recording_}.take(
      {}, reader_.entries<record::HandlerGroup>(), blocks, [&](auto process) {
        const Subject* subject = subject_of(process);
        return subject != nullptr ? subject->marked_id : CensusTaker::kNone;
      });
}

void Inspector::add_open_emissions() {
  reader_.add_open_threads(now());
  const std::vector<Process*>& processes = recording_.inspection.processes;
  std::erase_if(recording_.open_threads, [&](const OpenThread& thread) {
    return std::count(processes.begin(), processes.end(), thread.process) == 0;
  });
  for (OpenThread& thread : recording_.open_threads) {
    thread.name = name_of_thread(thread.process->id, thread.id);
  }
}

void Inspector::add_leaks() {
  recording_.inspection.has_sought_leaks = true;
  for (const Subject& subject : subjects_) {
    // Without a handler it has nothing to find, and need not be disturbed.
    const std::string trouble =
        subject.process->connections != 0 ? request_leaks(file_, *subject.recorded, time_) : "";
    if (!trouble.empty())
      recording_.inspection.gaps.push_back(
          fmt::format("{} (process {}) could not be searched for leaks: {}",
                      subject.process->program, subject.process->id, trouble));
  }
  reader_.read();
  reader_.refresh();
}

void Inspector::set_mark() {
  for (const Subject& subject : subjects_) {
    auto* mark = file_.try_make<record::Mark>();
    if (mark == nullptr)
      fail("cannot set a mark: the working file or its disk is full");
    mark->time = time_;
    mark->newest_id = std::max(subject.newest_id, subject.marked_id);
    file_.publish(*mark, file_.ref(subject.recorded));
  }
  recording_.inspection.has_set_mark = true;
}

}  // namespace gsig::tool
