// `gsignal inspect`: one moment of a program that another command runs.

#include <sys/wait.h>

#include <climits>

#include "tool/analyses/judge.hpp"
#include "tool/cli/commands.hpp"
#include "tool/cli/pipeline.hpp"
#include "tool/process/inspector.hpp"
#include "tool/process/procfs.hpp"
#include "tool/render/finding_text.hpp"
#include "tool/render/inspection_text.hpp"
#include "tool/render/json.hpp"

namespace gsig::tool {
namespace {

class InspectionPresenter final : public Presenter {
 public:
  explicit InspectionPresenter(Context context)
      : context_{context},
        recording_{context.recording},
        census_{context.options.filter,
                static_cast<CensusOrder>(sort_key(context.options, kCensusOrders))},
        json_{context.files.open(context.options.json)} {
    for (const std::string& path : context.options.suppressions) {
      suppressions_.read(path);
    }
  }

  void resolve(Resolver& resolver) override {
    resolver.resolve_groups(0);
    for (const OpenThread& thread : recording_.open_threads) {
      for (const OpenLevel& level : thread.levels) {
        resolver.resolve(level.callback);
        resolver.resolve(level.connected);
      }
    }
    for (; resolved_ < recording_.observations.size(); ++resolved_) {
      Observation& seen = recording_.observations[resolved_];
      const Kind* kind = find_kind(seen.kind);
      if (kind != nullptr && kind->investigate != nullptr)
        kind->investigate(seen, resolver);
      resolver.resolve(seen);
    }
  }

  void start_over() override { resolved_ = 0; }

  void finish(Coverage& coverage) override {
    for (const Snapshot& snapshot : recording_.snapshots) {
      census_.add(snapshot);
    }
    const Options& options = context_.options;
    print_inspected(context_.report, recording_.inspection);
    context_.report.filtered_by(options.filter.description());
    const std::vector<Cause> causes = causes_of(census_.present(), census_.order());
    print_live_handlers(context_.report, recording_.inspection, causes, options.top);
    show_causes(coverage, causes, options.top);
    print_open_emissions(context_.report, recording_);
    if (recording_.inspection.has_sought_leaks)
      print_leaks(coverage);
    if (recording_.inspection.has_set_mark)
      context_.report.heading("a mark is set: --since-mark lists what is connected from now on");
  }

  void conclude(const Coverage& coverage) override {
    if (json_ != nullptr)
      json_->write(inspection_json(recording_, census_, judge_.results(), coverage));
  }

 private:
  void print_leaks(const Coverage& coverage) {
    for (const Observation& seen : recording_.observations) {
      judge_.add(seen);
    }
    const CheckResults results = judge_.results();
    const bool shows_toolkit = context_.options.show_toolkit;
    for (const Finding& finding : results.findings) {
      if (finding.origin == Origin::program || shows_toolkit)
        print_finding(context_.report, finding, recording_.inspection.processes.size() > 1);
    }
    // Where a search has failed, "no findings" would mislead.
    if (coverage.is_whole || !results.findings.empty())
      print_summary(context_.report, results, true, shows_toolkit);
  }

  Context context_;
  Recording& recording_;
  Census census_;
  OutputFile* json_;
  Suppressions suppressions_;
  Judge judge_{suppressions_};
  std::size_t resolved_ = 0;  // Of the observations.
};

}  // namespace

std::unique_ptr<Presenter> make_inspection(Context context) {
  return std::make_unique<InspectionPresenter>(context);
}

int inspect(const Options& options) {
  const pid_t target = Argument{"gsignal inspect", options.operands.front()}.whole(1, INT_MAX);
  const std::unique_ptr<SharedFile> file = open_shared_file_of(target);
  Recording recording;
  Inspector inspector{*file, target, recording};
  Pipeline pipeline{options, recording, fmt::format("/proc/{}/exe", target)};
  inspector.add_handlers(options.since_mark);
  inspector.add_open_emissions();
  if (options.mark)
    inspector.set_mark();
  if (options.leaks)
    inspector.add_leaks();
  pipeline.begin();
  (void)pipeline.finish();
  return W_EXITCODE(0, 0);
}

}  // namespace gsig::tool
