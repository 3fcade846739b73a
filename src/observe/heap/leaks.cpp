#include "observe/heap/leaks.hpp"

#include <algorithm>

#include "observe/heap/gjs_graph.hpp"
#include "observe/heap/links.hpp"
#include "observe/heap/own_memory.hpp"
#include "observe/heap/process_copy.hpp"
#include "observe/heap/python_graph.hpp"
#include "observe/heap/verdicts.hpp"

namespace gsig::observe::heap {
namespace leaks {
namespace {

constexpr int kMostTries = 8;
constexpr const char* kOtherAllocator = "it does not use the malloc of glibc";

// What the copy leaves for the process.
struct Answer {
  Progress progress;
  const char* trouble;
  bool is_last_try;
  bool is_worth_another_try;
  std::size_t size;
  std::array<Leak, 500> leaks;
};

// A survey needs a handler that may hold something, or enough of them for a pile.
bool is_worth_it(const Runtime& runtime) {
  bool is_worth = false;
  runtime.handlers.for_each([&](const LiveHandler& handler) {
    is_worth = is_worth || (handler.group != nullptr &&
                            (owns_data(handler) || (handler.group->live >= kSmallestPile &&
                                                    has_unwatched_data(handler))));
  });
  return is_worth;
}

// These tools have heaps of their own, and would not bear the copy.
const char* obstacle(Runtime& runtime) {
#ifndef GSIGNAL_HAS_PRIVATE_RUNTIME
  return "gsignal was built without a static C++ library";
#endif
  for (const Libraries::Library& library : runtime.recorder.libraries().all()) {
    for (const char* tool :
         {"/vgpreload_", "/libasan.", "/libtsan.", "/liblsan.", "/libclang_rt."}) {
      if (library.name.find(tool) != std::string::npos)
        return kOtherAllocator;
    }
  }
  return kWord == 8 ? nullptr : "it is no 64-bit program";
}

// Null if the heap can be read.
const char* fault_of(const Graph& graph, const MallocBlocks& blocks) {
  const auto own = blocks.find(word(graph.links.front().handler));
  if (!own || !is_own_block(blocks[*own].begin))
    return blocks.is_damaged() ? "its heap is damaged" : kOtherAllocator;
  return nullptr;
}

bool has_most_emitters(const Graph& graph) {
  std::ptrdiff_t balance = 0;
  for (const Link& link : graph.links) {
    if (g_type_fundamental(link.handler->type) == G_TYPE_OBJECT)
      balance += link.emitter != kNoNode && graph.is(link.emitter, Node::Kind::object) ? 1 : -1;
  }
  return balance >= 0;
}

// Runs in the copy. Returns the trouble, if there is any.
const char* survey(const Runtime& runtime, const Briefing& briefing, Answer& answer) {
  const MemoryMap map;
  if (map.mappings().empty())
    return "/proc cannot be read";
  Graph graph{answer.progress};
  graph.links = choose_links(runtime);
  if (graph.links.empty())
    return nullptr;
  answer.progress.reach(10);
  const MallocBlocks blocks{map, answer.progress};
  // Another thread may have been halfway through malloc() when the copy was made.
  answer.is_worth_another_try = blocks.is_damaged() && !answer.is_last_try;
  if (answer.is_worth_another_try)
    return nullptr;
  if (const char* fault = fault_of(graph, blocks))
    return fault;
  answer.progress.reach(18);
  NativeGraph native{graph, blocks, briefing, runtime.handlers};
  if (glib_minor_version < 76 && !has_most_emitters(graph))
    return "its objects do not come from malloc. Set G_SLICE=always-malloc";
  add_python_objects(graph, native, briefing);
  native.scan(map);
  add_javascript_objects(graph, native, briefing);

  const Ownership ownership{graph};
  Marks is_explained(graph.size());
  std::vector<Leak> found = find_held_objects(graph, ownership, is_explained);
  for (const Leak& pile : find_piles(graph, ownership, is_explained)) {
    found.push_back(pile);
  }
  // What a process has inherited is its parent's to report.
  std::erase_if(found,
                [&](const Leak& leak) { return runtime.handlers.is_inherited(leak.cuts[0]); });
  answer.size = std::min(found.size(), answer.leaks.size());
  std::copy_n(found.begin(), answer.size, answer.leaks.begin());
  if (answer.size < found.size())
    return "it has more than 500 leaks";
  return blocks.is_damaged() ? "a part of its heap is damaged" : nullptr;
}

const char* trouble_of(CopyEnd end, const Answer& answer) {
  switch (end) {
    case CopyEnd::refused:
      return "it may not fork, or there is no memory for that";
    case CopyEnd::crashed:
      return "its heap could not be read to the end";
    case CopyEnd::stuck:
      return "the search made no progress";
    case CopyEnd::blocked:
      return "another thread kept the interpreter or the loader busy";
    default:
      return answer.trouble;
  }
}

// Its frame is the first that is no root.
[[gnu::noinline]] Survey survey_from_here(Runtime& runtime, Moment moment) {
  const SharedPages pages{sizeof(Answer)};
  auto* answer = pages.as<Answer>();
  if (answer == nullptr)
    return {.trouble = "there is no memory for that"};
  const Briefing briefing{runtime, word(__builtin_frame_address(0)), moment};
  record::Counter& shown = runtime.file.header().survey_percent;
  const auto work = [&] { answer->trouble = survey(runtime, briefing, *answer); };
  const auto show_progress = [&] {
    // The terminal is the program's until it exits.
    if (moment == Moment::exiting &&
        shown.exchange(answer->progress.percent) != answer->progress.percent)
      runtime.file.ring();
  };
  CopyEnd end = CopyEnd::blocked;
  for (int tries = 1;
       tries <= kMostTries && (end == CopyEnd::blocked || answer->is_worth_another_try); ++tries) {
    answer->is_last_try = tries == kMostTries;
    end = run_in_copy(work, answer->progress.steps, show_progress);
  }
  shown = 0;

  Survey result{.trouble = trouble_of(end, *answer)};
  const auto keep = [&](gulong id) {
    if (const LiveHandler* handler = runtime.handlers.find(id))
      result.handlers.emplace(id, *handler);
  };
  for (const Leak& leak :
       std::span{answer->leaks}.first(end == CopyEnd::finished ? answer->size : 0)) {
    result.leaks.push_back(leak);
    std::for_each(leak.cuts.begin(), leak.cuts.end(), keep);
    for (const ChainStep& step : leak.chain) {
      keep(step.handler);
    }
  }
  return result;
}

}  // namespace
}  // namespace leaks

Survey find_leaks(Runtime& runtime, Moment moment) {
  if (!leaks::is_worth_it(runtime))
    return {};
  if (const char* obstacle = leaks::obstacle(runtime))
    return {.trouble = obstacle};
  __builtin_unwind_init();  // Puts the callers' registers on the stack, among the roots.
  Survey survey = leaks::survey_from_here(runtime, moment);
  asm volatile("" ::: "memory");  // No tail call may take them off again.
  return survey;
}

}  // namespace gsig::observe::heap
