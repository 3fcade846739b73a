// `gsignal census`: prints each snapshot of the live handlers as it comes.

#include "tool/base/progress.hpp"
#include "tool/cli/presenter.hpp"
#include "tool/render/census_text.hpp"
#include "tool/render/json.hpp"

namespace gsig::tool {
namespace {

class CensusPresenter final : public Presenter {
 public:
  explicit CensusPresenter(Context context)
      : context_{context},
        census_{empty_census()},
        json_{context.files.open(context.options.json)} {}

  void resolve(Resolver& resolver) override {
    const std::deque<HandlerGroup>& groups = context_.recording.handler_groups;
    Progress progress{"reading symbols", groups.size() - resolved_};
    for (; resolved_ < groups.size(); ++resolved_) {
      resolver.resolve(groups[resolved_].callback);
      resolver.resolve(groups[resolved_].connected);
      progress.step();
    }
  }

  Nanoseconds update() override {
    const std::deque<Snapshot>& snapshots = context_.recording.snapshots;
    while (census_.totals().size() < snapshots.size()) {
      census_.add(snapshots[census_.totals().size()]);
      if (census_.totals().size() <= printed_)
        continue;
      if (printed_++ == 0)
        context_.report.filtered_by(context_.options.filter.description());
      lines_ = census_.present();
      print_census(context_.report, census_, lines_, context_.options.top);
      context_.report.flush();
    }
    return kNever;
  }

  void start_over() override {
    census_ = empty_census();
    lines_.clear();
    resolved_ = 0;
  }

  void finish(Coverage& coverage) override {
    show_lines(coverage, std::span{lines_}.first(rows_shown(lines_.size(), context_.options.top)));
  }

  void conclude(const Coverage& coverage) override {
    if (json_ != nullptr)
      json_->write(census_json(census_, coverage));
  }

 private:
  [[nodiscard]] Census empty_census() const {
    return {context_.options.filter,
            static_cast<CensusOrder>(sort_key(context_.options, kCensusOrders))};
  }

  Context context_;
  Census census_;
  OutputFile* json_;
  std::vector<const Population*> lines_;  // Of the census that was printed last.
  std::size_t resolved_ = 0;              // Of the groups.
  std::size_t printed_ = 0;
};

}  // namespace

std::unique_ptr<Presenter> make_census(Context context) {
  return std::make_unique<CensusPresenter>(context);
}

}  // namespace gsig::tool
