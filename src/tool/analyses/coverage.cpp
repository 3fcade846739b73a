#include "tool/analyses/coverage.hpp"

#include <sys/wait.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "tool/findings/kind.hpp"

namespace gsig::tool {
namespace {

void warn(Coverage& coverage, std::string text, bool is_gap = false) {
  coverage.is_whole = coverage.is_whole && !is_gap;
  if (std::count(coverage.warnings.begin(), coverage.warnings.end(), text) == 0)
    coverage.warnings.push_back(std::move(text));
}

void count_processes(const Recording& recording, Coverage& coverage) {
  std::set<int> ids;  // A process that calls exec is listed for each program.
  for (const Process& process : recording.processes) {
    if (!process.refusal.empty()) {
      warn(coverage, refusal_of(process), true);
      continue;
    }
    ids.insert(process.id);
    coverage.connections += process.connections;
    coverage.emissions += process.emissions;
  }
  coverage.processes = ids.size();
}

void warn_of_other_processes(const Recording& recording, Coverage& coverage) {
  for (const Process& process : recording.processes) {
    if (process.has_handed_over)
      warn(coverage,
           fmt::format("{} only handed over to an instance that was running already, which was not "
                       "observed. Quit that instance first, or use dbus-run-session",
                       process.program),
           true);
  }
  if (recording.has_left_children)
    warn(coverage,
         "the program has left processes running. What they do from now on is not reported (see "
         "--wait-for-children)");
}

void warn_of_the_run(const Recording& recording, Coverage& coverage) {
  if (recording.is_cut_short)
    warn(coverage, "the working file or its disk is full, so the results are not complete", true);
  for (const std::string& gap : recording.inspection.gaps) {
    warn(coverage, gap, true);
  }
  if (WIFSIGNALED(recording.wait_status))
    warn(coverage, fmt::format("the program was ended by a signal: {}",
                               strsignal(WTERMSIG(recording.wait_status))));
  for (const std::string& type : recording.unseen_bound_types) {
    warn(coverage,
         fmt::format("--main-thread {} checked nothing: no instance of that type emitted a signal",
                     type));
  }
  if (recording.refused_emissions != 0)
    warn(coverage, "--max-depth refused " + count_of(recording.refused_emissions, "emission"));
  for (const Library& library : recording.libraries) {
    if (!library.trouble.empty())
      warn(coverage, fmt::format("{} {}", library.path, library.trouble));
  }
  for (const Observation& seen : recording.observations) {
    if (find_kind(seen.kind) == nullptr)
      warn(coverage, fmt::format("findings of the kind {} need a newer gsignal", seen.kind), true);
    if (const std::string& reason = seen.facts.text("gave_up"); !reason.empty())
      warn(coverage,
           fmt::format("the search for leaks in {} gave up: {}", seen.process->program, reason));
  }
}

}  // namespace

void Coverage::show(const Frame* frame) {
  const Library* library = frame != nullptr ? frame->code.library : nullptr;
  if (library != nullptr && frame->file.empty() && frame->author != Author::glib &&
      library->trouble.empty() && std::count(undescribed.begin(), undescribed.end(), library) == 0)
    undescribed.push_back(library);
}

std::string refusal_of(const Process& process) {
  return fmt::format("the engine could not attach to {}: {}", process.program, process.refusal);
}

Coverage coverage_of(const Recording& recording) {
  Coverage coverage;
  count_processes(recording, coverage);
  if (!recording.has_ended)
    return coverage;
  for (const MissedProgram& missed : recording.missed_programs) {
    warn(coverage,
         fmt::format("the engine could not attach to {}, which did not load libgsignal: {}",
                     missed.program, missed.reason),
         missed.could_have_run);
  }
  coverage.is_whole = coverage.is_whole && coverage.processes != 0;
  if (recording.mode != record::Mode::run) {
    warn_of_other_processes(recording, coverage);
    warn_of_the_run(recording, coverage);
  }
  return coverage;
}

}  // namespace gsig::tool
