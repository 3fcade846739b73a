// `gsignal census`: prints each snapshot of the live handlers as it comes.

#include <optional>
#include <utility>

#include "tool/analyses/authorship.hpp"
#include "tool/base/error.hpp"
#include "tool/cli/presenter.hpp"
#include "tool/model/storage.hpp"
#include "tool/render/census_text.hpp"
#include "tool/render/json.hpp"
#include "tool/render/page.hpp"

namespace gsig::tool {
namespace {

std::optional<Recording> load_baseline(const Options& options) {
  if (options.baseline.empty()) {
    if (options.error_exitcode != 0)
      fail("--error-exitcode needs --baseline, which says how many handlers may be left");
    return std::nullopt;
  }
  Recording baseline = load_recording(options.baseline);
  if (baseline.snapshots.empty())
    fail("{} has no census: record one with gsignal census --save", options.baseline);
  return baseline;
}

class CensusPresenter final : public Presenter {
 public:
  explicit CensusPresenter(Context context)
      : context_{context},
        baseline_{load_baseline(context.options)},
        census_{empty_census()},
        json_{context.files.open(context.options.json)},
        html_{context.files.open(context.options.html)} {}

  void resolve(Resolver& resolver) override {
    resolver.resolve_groups(std::exchange(resolved_, context_.recording.handler_groups.size()));
  }

  Nanoseconds update() override {
    const std::deque<Snapshot>& snapshots = context_.recording.snapshots;
    while (census_.totals().size() < snapshots.size()) {
      census_.add(snapshots[census_.totals().size()]);
      if (census_.totals().size() <= printed_)
        continue;
      if (printed_++ == 0)
        context_.report.filtered_by(context_.options.filter.description());
      print_latest();
    }
    return kNever;
  }

  void start_over() override {
    census_ = empty_census();
    causes_.clear();
    resolved_ = 0;
  }

  void finish(Coverage& coverage) override { show_causes(coverage, causes_, context_.options.top); }

  void conclude(const Coverage& coverage) override {
    if (json_ != nullptr)
      json_->write(census_json(census_, coverage));
    if (html_ != nullptr)
      html_->write(census_page(context_.recording, census_, coverage));
  }

  [[nodiscard]] bool has_failed() const override { return census_.beyond().value_or(0) != 0; }

 private:
  [[nodiscard]] Census empty_census() const {
    return {context_.options.filter,
            static_cast<CensusOrder>(sort_key(context_.options, kCensusOrders))};
  }

  // Its sites are blamed and filtered as this run's are.
  [[nodiscard]] Census census_of(Recording& baseline) const {
    Resolver{baseline, context_.options.debug_directories}.resolve_groups(0);
    Authorship{context_.options.own, context_.options.toolkit}.update(baseline);
    Census census = empty_census();
    for (const Snapshot& snapshot : baseline.snapshots) {
      census.add(snapshot);
    }
    return census;
  }

  void print_latest() {
    if (baseline_ && context_.recording.has_ended &&
        census_.totals().size() == context_.recording.snapshots.size())
      census_.compare_with(census_of(*baseline_));
    std::vector<const Population*> lines = census_.present();
    if (census_.beyond())
      std::erase_if(lines, [](const Population* line) { return line->beyond == 0; });
    causes_ = causes_of(lines, census_.order());
    print_census(context_.report, census_, causes_, context_.options.top);
    context_.report.flush();
  }

  Context context_;
  std::optional<Recording> baseline_;
  Census census_;
  OutputFile* json_;
  OutputFile* html_;
  std::vector<Cause> causes_;  // Of the census that was printed last.
  std::size_t resolved_ = 0;   // Of the groups.
  std::size_t printed_ = 0;
};

}  // namespace

std::unique_ptr<Presenter> make_census(Context context) {
  return std::make_unique<CensusPresenter>(context);
}

}  // namespace gsig::tool
