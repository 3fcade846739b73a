#include "tool/process/trace_reader.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "protocol/clock.hpp"
#include "tool/base/error.hpp"

namespace gsig::tool {
namespace trace_reader {
namespace {

constexpr std::size_t kBatch = 2048;  // In slots. The command does its other work in between.
constexpr Nanoseconds kInterval = 20 * kMillisecond;
// A writer that has not finished its event by then has been killed or stopped.
constexpr Nanoseconds kPatience = 5 * kSecond;

}  // namespace
}  // namespace trace_reader

TraceReader::TraceReader(const SharedFile& file, Reader& reader, Recording& recording,
                         Nanoseconds start, const Filter& filter, bool wants_stacks)
    : file_{file},
      reader_{reader},
      recording_{recording},
      start_{start},
      ring_{file.try_make<record::TraceRing>()},
      filters_handlers_{filter.asks_about_handlers()},
      asks_whose_{filter.only_own} {
  std::vector<record::Text> globs;
  for (const std::string& glob : filter.signals) {
    globs.push_back(file.add_text(glob));
  }
  if (ring_ != nullptr) {
    ring_->signal_globs = file.add_list(globs);
    ring_->slots = file.make_list<record::TraceSlot>(record::TraceRing::kSlots);
    slots_ = file.at(ring_->slots);
  }
  if (ring_ == nullptr || slots_.empty())
    fail("the working file has no room for a trace: set TMPDIR, or raise ulimit -f");
  ring_->filters_handlers = filters_handlers_;
  ring_->wants_stacks = wants_stacks;
  file.header().settings.trace = file.ref(ring_);
  recording.trace_filter = filter.description();
}

Nanoseconds TraceReader::read(const Test& passes_filter) {
  answer(passes_filter);
  const bool has_more = read_batch(ring_->reserved, trace_reader::kPatience);
  return has_more ? 0 : now() + trace_reader::kInterval;
}

void TraceReader::finish(const Test& passes_filter, const std::function<void()>& present) {
  const std::uint64_t end = std::min<std::uint64_t>(ring_->reserved, next_ + slots_.size());
  reader_.read();
  answer(passes_filter);
  while (read_batch(end, 0)) {
    present();
  }
  std::uint64_t dropped = ring_->dropped - ring_dropped_;
  for (const record::TraceQuestion* question : reader_.entries<record::TraceQuestion>()) {
    if (question->answer == record::TraceQuestion::Answer::wanted)
      dropped += question->withheld;
  }
  add_gap(dropped);
}

void TraceReader::answer(const Test& passes_filter) {
  if (!filters_handlers_)
    return;
  Importer& importer = reader_.importer();
  const std::vector<record::TraceQuestion*> questions = reader_.entries<record::TraceQuestion>();
  // Which libraries are the program's is learned from its stacks.
  if (asks_whose_ && answered_ < questions.size()) {
    for (const record::HandlerGroup* group : reader_.entries<record::HandlerGroup>()) {
      (void)importer.stack(group->connected);
    }
  }
  for (; answered_ < questions.size(); ++answered_) {
    using Answer = record::TraceQuestion::Answer;
    record::TraceQuestion& question = *questions[answered_];
    const Call call =
        importer.call(LevelKind::handler, question.signal, question.callee, question.connected);
    question.answer = passes_filter(call) ? Answer::wanted : Answer::unwanted;
  }
}

bool TraceReader::read_batch(std::uint64_t end, Nanoseconds patience) {
  const std::uint64_t last = std::min(end, next_ + trace_reader::kBatch);
  while (next_ < last) {
    const record::TraceSlot& slot = slots_[next_ % slots_.size()];
    // Acquire: pairs with the release in TraceWriter.
    if (slot.stamp.load(std::memory_order_acquire) == next_ + 1) {
      stuck_since_ = 0;
      next_ += slot.is_sequel ? 1 : add_event(slot);
      continue;
    }
    if (stuck_since_ == 0)
      stuck_since_ = now();
    if (now() - stuck_since_ < patience)
      break;
    add_gap(1);
    ++next_;
  }
  // Release: a writer that sees the room may overwrite what has been read.
  ring_->consumed.store(next_, std::memory_order_release);
  return last <= next_ && next_ < end;
}

std::uint64_t TraceReader::add_event(const record::TraceSlot& slot) {
  if (slot.dropped > ring_dropped_)
    add_gap(slot.dropped - std::exchange(ring_dropped_, slot.dropped));
  Importer& importer = reader_.importer();
  const record::TraceEvent from = slot.event;
  TraceEvent& event = recording_.trace_events.emplace_back();
  event.kind = std::min(from.kind, TraceKind::result);
  event.process = importer.process(from.process);
  event.thread_id = from.thread_id;
  event.time = from.time - std::min(from.time, start_);
  event.signal = importer.signal(from.signal);
  event.instance = from.instance;
  event.emission = from.emission;
  event.outer = from.outer;
  if (event.kind == TraceKind::emission && from.stack)
    event.emitter = importer.stack(from.stack);
  if (event.kind == TraceKind::call)
    event.callee = {importer.call(from.call_kind, from.signal, from.callee, from.connected)};
  if (event.kind == TraceKind::skip) {
    event.callee = {importer.call(from.call_kind, from.connected_to, from.callee, from.connected)};
    event.reason = importer.reason(from.miss, from.stopper, from.stack, from.signal);
  }
  const std::size_t values = std::min<std::size_t>(from.values, trace_reader::kBatch);
  for (std::size_t index = 0; index < values; ++index) {
    const record::ValueText& text = slots_[(next_ + index) % slots_.size()].text;
    event.values.emplace_back(text.data(), strnlen(text.data(), text.size()));
  }
  return std::max<std::size_t>(values, 1);
}

// A gap belongs to no signal, but an event always refers to one.
void TraceReader::add_gap(std::uint64_t dropped) {
  recording_.trace_events_dropped += dropped;
  if (dropped == 0 || recording_.processes.empty())
    return;
  TraceEvent& gap = recording_.trace_events.emplace_back();
  gap.kind = TraceKind::gap;
  gap.process = &recording_.processes.front();
  gap.signal = reader_.importer().signal({});
  gap.dropped = dropped;
}

}  // namespace gsig::tool
