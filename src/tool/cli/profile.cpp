// `gsignal profile`: adds up the counters once the program has ended.

#include "tool/base/error.hpp"
#include "tool/cli/presenter.hpp"
#include "tool/render/graph.hpp"
#include "tool/render/json.hpp"
#include "tool/render/profile_text.hpp"
#include "tool/render/trace_events.hpp"

namespace gsig::tool {
namespace {

constexpr std::size_t kGraphNodesPerRow = 3;

class Profile final : public Presenter {
 public:
  explicit Profile(Context context)
      : context_{context},
        order_{static_cast<CostOrder>(sort_key(context.options, kCostOrders))},
        json_{context.files.open(context.options.json)},
        trace_{context.files.open(context.options.trace)},
        graph_{context.files.open(context.options.graph)} {
    if (trace_ != nullptr && context.recording.trace_limit == 0)
      fail("the recording has no trace: give --trace to gsignal profile too");
  }

  void resolve(Resolver& resolver) override {
    for (const CallRow& row : context_.recording.call_rows) {
      resolver.resolve(row.callback);
    }
  }

  void finish(Coverage& coverage) override {
    const std::size_t top = context_.options.top;
    costs_ = costs_of(context_.recording, context_.options.filter, order_);
    print_profile(context_.report.filtered_by(context_.options.filter.description()), costs_, top);
    context_.report.flush();
    for (const HandlerCost& cost :
         std::span{costs_.handlers}.first(rows_shown(costs_.handlers.size(), top))) {
      if (cost.callback->binding.empty())
        coverage.show(cost.callback->frame);
    }
    if (trace_ != nullptr)
      write_trace(coverage);
    if (graph_ != nullptr)
      graph_->write(draw_graph(costs_, top != 0 ? kGraphNodesPerRow * top : SIZE_MAX));
  }

  void conclude(const Coverage& coverage) override {
    if (json_ != nullptr)
      json_->write(profile_json(costs_, coverage));
  }

 private:
  void write_trace(Coverage& coverage) const {
    const Recording& recording = context_.recording;
    const std::uint64_t limit =
        std::min(context_.options.trace_limit.value_or(UINT64_MAX), recording.trace_limit);
    const std::uint64_t written =
        write_trace_events(*trace_, recording, context_.options.filter, limit);
    if (written < recording.calls_made)
      coverage.warnings.push_back(fmt::format(
          "the trace reached its limit of {} bytes (--trace-limit), and holds the first {} of {} "
          "calls",
          limit, written, recording.calls_made));
  }

  Context context_;
  CostOrder order_;
  OutputFile* json_;
  OutputFile* trace_;
  OutputFile* graph_;
  Costs costs_;
};

}  // namespace

std::unique_ptr<Presenter> make_profile(Context context) {
  return std::make_unique<Profile>(context);
}

}  // namespace gsig::tool
