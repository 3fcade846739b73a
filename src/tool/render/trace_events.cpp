#include "tool/render/trace_events.hpp"

#include <map>
#include <set>
#include <utility>

#include "tool/analyses/costs.hpp"
#include "tool/base/progress.hpp"
#include "tool/render/json.hpp"

namespace gsig::tool {
namespace {

constexpr std::size_t kBufferSize = 1 << 20;
constexpr std::size_t kRoomForTheEnd = 128;

std::string microseconds(Nanoseconds time) {
  return fmt::format("{}.{:03}", time / 1000, time % 1000);
}

// What all calls of one row have in common.
std::string event_start(const CallRow& row) {
  return fmt::format(R"({{"name":{},"cat":"{}","ph":"X","args":{{"signal":{}}})",
                     json_string(row.callback->name()), name_of(row.kind),
                     json_string(row.signal->label()));
}

std::string process_name(const Process& process) {
  return fmt::format(R"({{"name":"process_name","ph":"M","pid":{},"args":{{"name":{}}}}},)"
                     "\n",
                     process.id, json_string(process.program));
}

}  // namespace

std::uint64_t write_trace_events(OutputFile& file, const Recording& recording, const Filter& filter,
                                 std::uint64_t limit) {
  Progress progress{"writing the trace", recording.timed_calls.size()};
  std::string buffer = R"({"traceEvents":[)";
  std::uint64_t size = buffer.size();
  std::uint64_t written = 0;
  std::uint64_t unwanted = 0;
  std::map<const CallRow*, std::string> starts;
  std::set<const Process*> named;
  for (const TimedCall& call : recording.timed_calls) {
    const auto [known, is_new] = starts.try_emplace(call.row);
    std::string& start = known->second;
    if (is_new && filter.keeps(*call.row->signal, *call.row->callback))
      start = event_start(*call.row);
    if (start.empty()) {
      ++unwanted;
      continue;
    }
    const std::string line = fmt::format(
        R"({}{}{},"pid":{},"tid":{},"ts":{},"dur":{}}})", written == 0 ? "\n" : ",\n",
        named.insert(call.process).second ? process_name(*call.process) : "", start,
        call.process->id, call.thread_id, microseconds(call.start), microseconds(call.duration));
    size += line.size();
    if (size + kRoomForTheEnd > limit)
      break;
    buffer += line;
    if (buffer.size() >= kBufferSize)
      file.write(std::exchange(buffer, {}));
    ++written;
    progress.step();
  }
  const std::uint64_t left_out =
      recording.calls_made - std::min(recording.calls_made, written + unwanted);
  file.write(
      fmt::format(R"({}{}],"otherData":{{"version":1,"truncated":{},"calls_left_out":{}}}}}{})",
                  buffer, "\n", left_out != 0, left_out, "\n"));
  return written + unwanted;
}

}  // namespace gsig::tool
