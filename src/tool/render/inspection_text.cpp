#include "tool/render/inspection_text.hpp"

namespace gsig::tool {
namespace inspection_text {
namespace {

const char* word_for(LevelKind kind) {
  return std::array{"", "handler", "class handler", "hook"}[static_cast<std::size_t>(kind)];
}

// An emission shares its row with the call that it is making.
std::vector<Row> rows_of(const OpenThread& thread) {
  std::vector<Row> rows{{"signal", "instance", "running", "connected"}};
  bool is_in_call = false;
  for (auto level = thread.levels.rbegin(); level != thread.levels.rend(); ++level) {
    const bool is_call = level->kind != LevelKind::emission;
    if (std::exchange(is_in_call, is_call) && !is_call)
      continue;
    rows.push_back({level->signal->label(), hex(level->instance),
                    level->callback != nullptr
                        ? fmt::format("{} {}", word_for(level->kind), level->callback->name())
                        : "",
                    level->connected != nullptr ? level->connected->label() : "",
                    level->elapsed != 0 ? "for " + duration(level->elapsed) : ""});
  }
  return rows;
}

}  // namespace
}  // namespace inspection_text

void print_inspected(Report& report, const Inspection& inspection) {
  for (const Process* process : inspection.processes) {
    report.heading(fmt::format("{} (process {}) has made {} and {}", process->program, process->id,
                               count_of(process->connections, "connection"),
                               count_of(process->emissions, "emission")));
  }
}

void print_live_handlers(Report& report, const Inspection& inspection,
                         std::span<const Cause> causes, std::size_t top) {
  std::uint64_t live = 0;
  for (const Cause& cause : causes) {
    live += cause.sum.live;
  }
  std::string heading = count_of(live, "live handler");
  if (inspection.is_since_mark)
    heading += fmt::format(" connected since the mark, {} ago", duration(inspection.mark_age));
  report.heading(heading);
  print_census_table(report, causes, top);
}

void print_open_emissions(Report& report, const Recording& recording) {
  if (recording.open_threads.empty())
    report.heading("no thread is inside an emission");
  for (const OpenThread& thread : recording.open_threads) {
    std::string heading = Place{"", nullptr, thread.id, thread.name}.thread();
    if (recording.inspection.processes.size() > 1)
      heading += fmt::format(" of process {}", thread.process->id);
    report.heading(heading + " is inside these emissions, from the innermost")
        .table(inspection_text::rows_of(thread));
    if (thread.depth > thread.levels.size())
      report.paragraph(fmt::format("... and {} more emissions and calls around them",
                                   thread.depth - thread.levels.size()));
  }
}

}  // namespace gsig::tool
