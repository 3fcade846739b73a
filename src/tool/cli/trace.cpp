// `gsignal trace`: takes the events out of the recording as they come, and prints those that pass
// the filter. If a file wants them, it puts the last of those back at the end.

#include <unordered_set>
#include <utility>

#include "tool/cli/presenter.hpp"
#include "tool/render/json.hpp"
#include "tool/render/trace_text.hpp"

namespace gsig::tool {
namespace {

constexpr std::size_t kMostEventsKept = 50'000;

class TracePresenter final : public Presenter {
 public:
  explicit TracePresenter(Context context)
      : context_{context},
        json_{context.files.open(context.options.json)},
        sieve_{context.options.filter},
        printer_{context.report},
        keeps_events_{json_ != nullptr || !context.options.save.empty()},
        forgotten_before_{context.recording.trace_events_forgotten} {}

  void resolve(Resolver& resolver) override {
    for (const TraceEvent& event : context_.recording.trace_events) {
      resolve(resolver, event);
    }
    if (!std::exchange(has_started_over_, false))
      return;
    for (const TraceEvent& event : kept_) {
      resolve(resolver, event);
    }
  }

  void start_over() override { has_started_over_ = true; }

  Nanoseconds update() override {
    if (!std::exchange(has_begun_, true))
      print_preface();
    std::vector<TraceLine> lines;
    for (TraceEvent& event : std::exchange(context_.recording.trace_events, {})) {
      sieve_.sift(std::move(event), lines);
    }
    for (TraceLine& line : lines) {
      printer_.print(line);
      if (!line.is_reminder)
        note(std::move(line.event));
    }
    context_.report.flush();
    return kNever;
  }

  void finish(Coverage& coverage) override {
    Recording& recording = context_.recording;
    recording.trace_events = std::move(kept_);
    for (const Callback* callback : shown_) {
      if (callback->binding.empty())
        coverage.show(callback->frame);
    }
    if (recording.trace_events_dropped != 0) {
      coverage.is_whole = false;
      coverage.warnings.emplace_back(
          "events came faster than they could be printed: narrow the trace with --signal, "
          "--callback or --only-own");
    }
    if (recording.trace_events_forgotten != forgotten_before_)
      coverage.warnings.push_back(
          fmt::format("--save and --json keep only the last {} events", kMostEventsKept));
  }

  void conclude(const Coverage& coverage) override {
    context_.report.heading(fmt::format(
        "showed {} of {}, and dropped {}", emissions_, count_of(coverage.emissions, "emission"),
        count_of(context_.recording.trace_events_dropped, "event")));
    if (json_ != nullptr)
      json_->write(trace_json(context_.recording, coverage));
  }

 private:
  static void resolve(Resolver& resolver, const TraceEvent& event) {
    resolver.resolve(event.emitter);
    resolver.resolve(event.reason);
    for (const Call& call : event.callee) {
      resolver.resolve(call);
    }
  }

  void print_preface() {
    const std::string& recorded = context_.recording.trace_filter;
    const std::string asked = context_.options.filter.description();
    context_.report.filtered_by(recorded).filtered_by(asked != recorded ? asked : "");
    if (forgotten_before_ != 0)
      context_.report.heading("the recording begins after " + count_of(forgotten_before_, "event"));
  }

  void note(TraceEvent event) {
    emissions_ += event.kind == TraceKind::emission ? 1 : 0;
    for (const Call& call : event.callee) {
      if (is_shown_.insert(call.callback).second)
        shown_.push_back(call.callback);
    }
    if (!keeps_events_)
      return;
    if (!context_.options.keep_values)
      event.values.assign(event.values.size(), {});
    kept_.push_back(std::move(event));
    if (kept_.size() > kMostEventsKept) {
      kept_.pop_front();
      ++context_.recording.trace_events_forgotten;
    }
  }

  Context context_;
  OutputFile* json_;
  TraceSieve sieve_;
  TracePrinter printer_;
  bool keeps_events_;
  std::uint64_t forgotten_before_;  // By the run that a recording is of.
  bool has_begun_ = false;
  bool has_started_over_ = false;
  std::uint64_t emissions_ = 0;
  std::deque<TraceEvent> kept_;
  std::vector<const Callback*> shown_;
  std::unordered_set<const Callback*> is_shown_;
};

}  // namespace

std::unique_ptr<Presenter> make_trace(Context context) {
  return std::make_unique<TracePresenter>(context);
}

}  // namespace gsig::tool
