#include "tool/process/profile_reader.hpp"

#include <algorithm>

#include "protocol/stalls.hpp"

namespace gsig::tool {
namespace profile_reader {
namespace {

// The time of each call is without those within it, which may have been open too.
void blame_open_calls(Stall& stall, const OpenThread& thread) {
  Nanoseconds within = 0;
  std::size_t links = 0;
  for (auto level = thread.levels.rbegin(); level != thread.levels.rend(); ++level) {
    if (level->callback == nullptr) {
      within += level->nested + level->waiting;
      continue;
    }
    stall.chain.insert(stall.chain.begin(),
                       {level->kind, level->signal, level->callback, level->connected});
    const Nanoseconds others = within + level->nested + level->waiting;
    const Nanoseconds own = level->elapsed - std::min(level->elapsed, others);
    // A call that began before the stall may have spent its time then.
    if (stall.chain.size() == 1 || (own > stall.spent && level->elapsed <= stall.duration)) {
      stall.spent = std::min(own, stall.duration);
      stall.has_nested_loop = level->waiting != 0;
      links = stall.chain.size() - 1;
    }
    within = level->elapsed;
  }
  stall.chain.resize(stall.chain.size() - links);
}

}  // namespace
}  // namespace profile_reader

void read_misses(Reader& reader, Recording& recording) {
  Importer& importer = reader.importer();
  for (const record::MissRow* row : reader.entries<record::MissRow>()) {
    if (const std::int64_t handlers = row->handlers; handlers != 0)
      recording.miss_rows.push_back(
          {importer.call(LevelKind::handler, row->signal, row->callee, row->connected),
           importer.reason(row->miss, row->stopper, row->cause, row->emitted), handlers,
           row->was_emitted_later});
  }
}

void read_stalls(const SharedFile& file, Reader& reader, Recording& recording, Nanoseconds start,
                 Nanoseconds end) {
  Importer& importer = reader.importer();
  for (const record::Stall* recorded : reader.entries<record::Stall>()) {
    Stall& stall = recording.stalls.emplace_back(Stall{importer.process(recorded->process),
                                                       recorded->thread_id,
                                                       recorded->start - start,
                                                       recorded->duration,
                                                       {},
                                                       recorded->spent,
                                                       recorded->has_nested_loop});
    for (const record::StallLink& link : file.at(recorded->chain)) {
      stall.chain.push_back(importer.call(link.kind, link.signal, link.callee, link.connected));
    }
  }
  const std::uint64_t seen = file.header().stalls;
  recording.stalls_left_out = seen - std::min(seen, record::Stall::kMost);

  for (const record::LoopThread* loop : reader.entries<record::LoopThread>()) {
    const record::Thread* thread = file.at(loop->thread);
    const Nanoseconds since = loop->held_since;
    const Nanoseconds own_end = reader.end_of(loop->process, end);
    if (thread == nullptr || since == 0 || own_end <= since + recording.shortest_stall)
      continue;
    Stall stall{importer.process(loop->process), thread->id, since - start, own_end - since, {}};
    stall.is_unfinished = true;
    for (const OpenThread& open : recording.open_threads) {
      if (open.process == stall.process && open.id == stall.thread_id && stall.chain.empty())
        profile_reader::blame_open_calls(stall, open);
    }
    recording.stalls.push_back(std::move(stall));
  }
  std::stable_sort(recording.stalls.begin(), recording.stalls.end(),
                   [](const Stall& a, const Stall& b) { return a.start < b.start; });
}

}  // namespace gsig::tool
