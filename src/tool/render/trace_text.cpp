#include "tool/render/trace_text.hpp"

#include <algorithm>

#include "tool/render/miss_text.hpp"

namespace gsig::tool {
namespace trace_text {
namespace {

constexpr std::size_t kTimeWidth = 10;
constexpr std::size_t kStep = 4;
constexpr std::size_t kDeepestIndent = 24;  // Beyond it, a number gives the depth.
constexpr std::size_t kNearestCallers = 6;

std::string values_of(const TraceEvent& event) {
  Texts values = event.values;
  std::replace(values.begin(), values.end(), std::string{}, std::string{"_"});
  return join(values, ", ");
}

}  // namespace
}  // namespace trace_text

void TracePrinter::name_thread(const TraceEvent& event) {
  const bool is_main = event.thread_id == event.process->id;
  const bool is_obvious = process_ == nullptr && is_main;
  if ((event.process != process_ || event.thread_id != thread_id_) && !is_obvious)
    report_.line(fmt::format("[{} {}, {}]", event.process->program, event.process->id,
                             is_main ? "main thread" : fmt::format("thread {}", event.thread_id)));
  process_ = event.process;
  thread_id_ = event.thread_id;
}

const std::string& TracePrinter::words_of(const Call& call) {
  std::string& words = calls_[{call.callback, call.connected, call.kind}];
  if (words.empty())
    words = words_for(call);
  return words;
}

void TracePrinter::print_emission(const TraceLine& line, const std::string& indent) {
  using namespace trace_text;
  const TraceEvent& event = line.event;
  std::string rest = " on " + hex(event.instance);
  if (!event.values.empty())
    rest += " (" + values_of(event) + ")";
  if (line.is_reminder)
    rest += ", continued";
  if (line.depth > kDeepestIndent)
    rest += fmt::format(", {} deep", line.depth + 1);
  report_.line(fmt::format("{:8.3f}  {}", static_cast<double>(event.time) / 1e9,
                           std::string_view{indent}.substr(kTimeWidth + kStep / 2)),
               event.signal->label(), rest);
  if (event.emitter == nullptr)
    return;
  // The nearest callers, and the program's own line however far away it is.
  std::size_t shown = 0;
  const Frame* site = event.emitter->site();
  for (const Frame* frame : event.emitter->frames()) {
    if (frame == site || (frame->author != Author::glib && shown < kNearestCallers)) {
      report_.line(indent + "from " + frame->label());
      ++shown;
    }
  }
}

void TracePrinter::print(const TraceLine& line) {
  using namespace trace_text;
  const TraceEvent& event = line.event;
  if (event.kind == TraceKind::gap) {
    report_.line({}, fmt::format("[{} dropped]", count_of(event.dropped, "event")));
    return;
  }
  name_thread(event);
  const std::string indent(kTimeWidth + kStep * std::min(line.depth, kDeepestIndent) + kStep / 2,
                           ' ');
  if (event.kind == TraceKind::emission)
    return print_emission(line, indent);
  if (event.kind == TraceKind::result)
    report_.line(indent + "result " + values_of(event));
  for (const Call& call : event.callee) {
    if (event.kind == TraceKind::call)
      report_.line(indent + "call " + words_of(call));
    else if (event.reason.miss == Miss::other_detail)
      report_.line(indent + "skip " + words_of(call) + ": it is for another detail, " +
                   call.signal->detail);
    else
      report_.line(indent + "skip " + words_of(call) + ": " + words_for(event.reason));
  }
}

}  // namespace gsig::tool
