#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>

#include "tool/base/interruption.hpp"
#include "tool/base/progress.hpp"
#include "tool/cli/commands.hpp"
#include "tool/cli/pipeline.hpp"
#include "tool/process/profile_reader.hpp"
#include "tool/process/program.hpp"
#include "tool/process/reader.hpp"
#include "tool/process/trace_reader.hpp"
#include "tool/render/trace_events.hpp"

namespace gsig::tool {
namespace {

// Before Rust 1.81, a panic unwinds out of a handler, and main() ends with this status.
constexpr int kRustPanic = W_EXITCODE(101, 0);

constexpr std::uint64_t kUsualTraceLimit = std::uint64_t{100} << 20;
constexpr Nanoseconds kLongestSleep = kSecond;
constexpr Nanoseconds kRefreshInterval = 200 * kMillisecond;
// For a child that was started just before the program ended.
constexpr Nanoseconds kLongestStartUp = kSecond;

void configure(const SharedFile& file, const Options& options, const Recording& recording) {
  record::Settings& settings = file.header().settings;
  settings.may_abort = options.abort;
  settings.max_depth = options.max_depth;
  settings.most_timed_calls = recording.trace_limit / kSmallestTraceEvent;
  settings.finds_unused = recording.finds_unused;
  settings.shortest_stall = recording.shortest_stall;
  settings.main_thread_types = file.make_list<record::BoundType>(options.main_thread_types.size());
  auto name = options.main_thread_types.begin();
  for (record::BoundType& type : file.at(settings.main_thread_types)) {
    type.name = file.add_text(*name++);
  }
}

// Answers the processes that wait for the command.
class Responder {
 public:
  Responder(const SharedFile& file, Reader& reader, Pipeline& pipeline, bool may_abort)
      : file_{file}, reader_{reader}, pipeline_{pipeline}, may_abort_{may_abort} {}

  // These need no judgement, so they come before the findings are investigated.
  void give_layouts() {
    const std::vector<record::LayoutRequest*> requests = reader_.entries<record::LayoutRequest>();
    for (; layouts_ < requests.size(); ++layouts_) {
      record::LayoutRequest& request = *requests[layouts_];
      const std::optional<record::Layout> layout = pipeline_.resolver().layout_behind(
          reader_.importer().code(request.thunk), reader_.importer().code(request.notifier));
      request.layout = layout.value_or(record::Layout{});
      request.lacks_debug_information = !layout;
      give(request.reply, {}, false);
    }
  }

  void update() {
    for (; findings_ < reader_.findings().size(); ++findings_) {
      const Verdict verdict = pipeline_.verdict_on(findings_);
      give(reader_.findings()[findings_]->reply, verdict.report, verdict.fails && may_abort_);
    }
    const std::vector<record::SiteRequest*> requests = reader_.entries<record::SiteRequest>();
    for (; sites_ < requests.size(); ++sites_) {
      record::SiteRequest& request = *requests[sites_];
      give(request.reply, pipeline_.site_of(reader_.importer().stack(request.stack)), false);
    }
  }

 private:
  void give(record::Reply& reply, const std::string& text, bool should_abort) const {
    reply.text = file_.add_text(text);
    reply.should_abort = should_abort;
    reply.is_given = true;
    sem_post(&reply.given);
  }

  const SharedFile& file_;
  Reader& reader_;
  Pipeline& pipeline_;
  bool may_abort_;
  std::size_t findings_ = 0;  // How many of each have been answered.
  std::size_t sites_ = 0;
  std::size_t layouts_ = 0;
};

// Something that is done at intervals, counted from a start.
class Schedule {
 public:
  Schedule(Nanoseconds start, Nanoseconds interval)
      : interval_{interval}, next_{interval != 0 ? start + interval : kNever} {}

  [[nodiscard]] Nanoseconds next() const { return next_; }
  [[nodiscard]] bool take_turn() {
    const Nanoseconds time = now();
    if (time < next_)
      return false;
    next_ += (time - next_) / interval_ * interval_ + interval_;
    return true;
  }

 private:
  Nanoseconds interval_;
  Nanoseconds next_;
};

void show_search_for_leaks(std::optional<Progress>& progress, std::uint64_t percent) {
  if (percent == 0)
    return progress.reset();
  if (!progress)
    progress.emplace("searching for leaks", 100);
  progress->reach(percent, 100);
}

void await_start_ups(Reader& reader) {
  for (const Nanoseconds deadline = now() + kLongestStartUp;
       now() < deadline && !was_interrupted;) {
    reader.read();
    if (reader.launches().missed().empty())
      return;
    usleep(10'000);
  }
}

}  // namespace

int supervise(const Options& options) {
  const std::string path = find_program(options.operands.front());
  Recording recording;
  recording.mode = options.command->mode.value_or(record::Mode::run);
  recording.program = options.operands.front();
  recording.trace_limit =
      options.trace.empty() ? 0 : options.trace_limit.value_or(kUsualTraceLimit);
  recording.finds_unused = options.unused;
  recording.shortest_stall = options.shortest_stall;
  Pipeline pipeline{options, recording, path};
  const Session session{recording.mode, path};
  if (!session.notice().empty())
    fmt::print(stderr, "gsignal: {}\n", printable(session.notice()));
  const SharedFile& file = session.file();
  configure(file, options, recording);
  Reader reader{file, recording};
  Responder responder{file, reader, pipeline, options.abort};

  const Nanoseconds start = now();
  std::optional<TraceReader> trace;
  if (recording.mode == record::Mode::trace)
    trace.emplace(file, reader, recording, start, options.filter, options.stacks);
  const auto passes_filter = [&](const Call& call) { return pipeline.passes_filter(call); };
  Program program{path, options.operands, options.wait_for_children, session};
  reader.launches().expect(program.id(), recording.program, Launches::Obstacle::none, nullptr);
  pipeline.begin();
  Schedule censuses{start, static_cast<Nanoseconds>(options.every * kSecond)};
  Schedule refreshes{start, kRefreshInterval};
  for (std::optional<Progress> search; !program.has_ended();) {
    reader.read();
    responder.give_layouts();
    show_search_for_leaks(search, file.header().survey_percent);
    if (refreshes.take_turn())
      reader.refresh();
    if (censuses.take_turn())
      reader.take_census(now() - start, false);
    const Nanoseconds next_read = trace ? trace->read(passes_filter) : kNever;
    const Nanoseconds next_update = std::min(pipeline.update(), next_read);
    responder.update();
    wait_until(file.header().doorbell,
               std::min({next_update, censuses.next(), program.deadline(), now() + kLongestSleep}));
  }

  const Nanoseconds end = now();
  recording.wait_status = program.wait_status();
  recording.has_left_children = program.has_left_children();
  if (program.has_left_children())
    await_start_ups(reader);
  if (trace)
    trace->finish(passes_filter, [&] { pipeline.update(); });
  reader.finish(end);
  read_misses(reader, recording);
  read_stalls(file, reader, recording, start, end);
  if (recording.mode == record::Mode::check && WIFSIGNALED(recording.wait_status))
    reader.add_ending(program.id(), WTERMSIG(recording.wait_status));
  if (recording.mode == record::Mode::check && recording.wait_status == kRustPanic)
    reader.add_ending(program.id(), 0);
  if (recording.mode == record::Mode::census)
    reader.take_census(end - start, true);
  const bool has_failed = pipeline.finish();
  return has_failed && options.error_exitcode != 0 ? W_EXITCODE(options.error_exitcode, 0)
                                                   : program.wait_status();
}

}  // namespace gsig::tool
