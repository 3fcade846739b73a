#include "tool/render/profile_lists_text.hpp"

#include <algorithm>

#include "tool/render/miss_text.hpp"

namespace gsig::tool {
namespace profile_lists_text {
namespace {

void show(Coverage& coverage, const Call& call) {
  if (call.callback->binding.empty())
    coverage.show(call.callback->frame);
}

void print_unused(Report& report, const std::vector<UnusedHandlers>& all, std::size_t top,
                  Coverage& coverage) {
  std::uint64_t handlers = 0;
  for (const UnusedHandlers& unused : all) {
    handlers += unused.handlers;
  }
  report.heading("never called: " + count_of(handlers, "handler") + " of the program");
  const std::size_t shown = rows_shown(all.size(), top);
  for (const UnusedHandlers& unused : std::span{all}.first(shown)) {
    std::string count = unused.handlers > 1 ? fmt::format(", {} times", unused.handlers) : "";
    if (unused.called != 0)
      count += fmt::format(", beside {} that ran", unused.called);
    report.line(
        "  ", unused.handler.signal->label(),
        fmt::format("  {}{}: {}", words_for(unused.handler), count, words_for(unused.reason)));
    show(coverage, unused.handler);
  }
  report.rows_left_out(all.size() - shown);
}

void print_stall(Report& report, const Stall& stall, Coverage& coverage) {
  const std::string thread =
      stall.thread_id != stall.process->id ? fmt::format(", thread {}", stall.thread_id) : "";
  report.line(
      "  ", duration(stall.duration),
      fmt::format(" at {:.3f} s in {}{}{}", static_cast<double>(stall.start) / 1e9,
                  stall.process->program, thread, stall.is_unfinished ? ", unfinished" : ""));
  for (const Call& call : stall.chain) {
    std::string line = fmt::format("    {}  {}", call.signal->label(), words_for(call));
    if (&call == &stall.chain.back())
      line += fmt::format(": spent {}{}", duration(stall.spent),
                          stall.has_nested_loop ? ", with the sources of its nested loop" : "");
    report.line(line);
    show(coverage, call);
  }
}

void print_stalls(Report& report, const ProfileLists& lists, std::size_t top, Coverage& coverage) {
  std::vector<const Stall*> stalls = lists.stalls;
  report.heading(fmt::format("{}: handlers held the main loop for over {}",
                             count_of(stalls.size(), "stall"), duration(lists.shortest_stall)));
  if (const std::size_t shown = rows_shown(stalls.size(), top); shown < stalls.size()) {
    std::stable_sort(stalls.begin(), stalls.end(),
                     [](const Stall* a, const Stall* b) { return a->duration > b->duration; });
    stalls.resize(shown);
  }
  for (const Stall* stall : stalls) {
    print_stall(report, *stall, coverage);
  }
  report.rows_left_out(lists.stalls.size() - stalls.size());
}

}  // namespace
}  // namespace profile_lists_text

void print_profile_lists(Report& report, const ProfileLists& lists, std::size_t top,
                         Coverage& coverage) {
  if (lists.unused)
    profile_lists_text::print_unused(report, *lists.unused, top, coverage);
  if (lists.shortest_stall != 0)
    profile_lists_text::print_stalls(report, lists, top, coverage);
}

}  // namespace gsig::tool
