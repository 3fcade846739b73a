#include "tool/trace.hpp"

#include <algorithm>
#include <set>

#include "tool/analysis.hpp"
#include "tool/costs.hpp"
#include "tool/json.hpp"

namespace gsig::tool {
namespace {

constexpr std::size_t kBufferSize = 1 << 20;
constexpr std::size_t kRoomForTheEnd = 128;

std::string microseconds(record::Nanoseconds time) {
  return std::to_string(time / 1000) + "." + std::to_string(1000 + time % 1000).substr(1);
}

// What all calls of one row have in common.
std::string event_start(const HandlerCost& handler) {
  return R"({"name":)" + json_string(handler.callback.name()) + R"(,"cat":")" + handler.kind +
         R"(","ph":"X","args":{"signal":)" + json_string(handler.signal.label()) + "}";
}

std::string process_name(int id, const std::string& program) {
  return R"({"name":"process_name","ph":"M","pid":)" + std::to_string(id) + R"(,"args":{"name":)" +
         json_string(program) + "}},\n";
}

}  // namespace

void write_trace(Context& context, OutputFile& file,
                 const std::map<std::uint32_t, HandlerCost>& handlers,
                 const std::map<int, std::string>& programs) {
  const Ledger& ledger = context.resolver.ledger();
  const std::uint64_t calls = ledger.header().traced_calls;
  std::span<const record::TraceEvent> events = ledger.at(ledger.header().settings.trace);
  events = events.first(std::min<std::uint64_t>(calls, events.size()));
  std::map<std::uint32_t, std::string> starts;
  for (const auto& [row, handler] : handlers) {
    starts.emplace(row, event_start(handler));
  }

  Progress progress{"writing the trace", events.size()};
  std::string buffer = R"({"traceEvents":[)";
  std::uint64_t size = buffer.size();
  std::uint64_t seen = 0;
  std::set<int> named;
  const char* separator = "\n";
  for (const record::TraceEvent& event : events) {
    const auto start = starts.find(event.row.offset);
    if (event.start != 0 && start != starts.end()) {
      std::string line = std::exchange(separator, ",\n");
      if (named.insert(event.process).second && programs.contains(event.process))
        line += process_name(event.process, programs.at(event.process));
      // A call that never returned lasts until the program's end.
      const record::Nanoseconds end = event.end != 0 ? event.end.load() : context.ended;
      line += start->second + R"(,"pid":)" + std::to_string(event.process) + R"(,"tid":)" +
              std::to_string(event.thread) + R"(,"ts":)" + microseconds(event.start) +
              R"(,"dur":)" + microseconds(end - std::min<std::uint64_t>(end, event.start)) + "}";
      size += line.size();
      if (size + kRoomForTheEnd > context.options.trace_limit)
        break;
      buffer += line;
    }
    if (buffer.size() >= kBufferSize)
      file.write(std::exchange(buffer, {}));
    ++seen;
    progress.step();
  }
  file.write(buffer + "\n" + R"(],"otherData":{"version":1,"truncated":)" +
             (seen < calls ? "true" : "false") + R"(,"calls_left_out":)" +
             std::to_string(calls - seen) + "}}\n");
  if (seen < calls)
    context.warn("the trace reached its limit of " + std::to_string(context.options.trace_limit) +
                 " bytes (--trace-limit), and holds the first " + std::to_string(seen) + " of " +
                 std::to_string(calls) + " calls");
}

}  // namespace gsig::tool
