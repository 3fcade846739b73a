// `gsignal profile`: adds up the counters once the program has ended.

#include "tool/base/error.hpp"
#include "tool/cli/presenter.hpp"
#include "tool/render/graph.hpp"
#include "tool/render/json.hpp"
#include "tool/render/page.hpp"
#include "tool/render/profile_lists_text.hpp"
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
        html_{context.files.open(context.options.html)},
        trace_{context.files.open(context.options.trace)},
        graph_{context.files.open(context.options.graph)} {
    if (trace_ != nullptr && context.recording.trace_limit == 0)
      fail("the recording has no trace: give --trace to gsignal profile too");
    if (context.options.unused && !context.recording.finds_unused)
      fail("the recording has no unused handlers: give --unused to gsignal profile too");
    const Nanoseconds asked = context.options.shortest_stall;
    const Nanoseconds recorded = context.recording.shortest_stall;
    if (asked != 0 && (recorded == 0 || asked < recorded))
      fail("the recording has no stalls as short as {}: give that --stalls to gsignal profile too",
           duration(asked));
  }

  void resolve(Resolver& resolver) override {
    for (const CallRow& row : context_.recording.call_rows) {
      resolver.resolve(row.callback);
    }
    for (const MissRow& row : context_.recording.miss_rows) {
      resolver.resolve(row.handler);
      resolver.resolve(row.reason);
    }
    for (const Stall& stall : context_.recording.stalls) {
      for (const Call& call : stall.chain) {
        resolver.resolve(call);
      }
    }
  }

  void finish(Coverage& coverage) override {
    const std::size_t top = context_.options.top;
    costs_ = costs_of(context_.recording, context_.options.filter, order_);
    print_profile(context_.report.filtered_by(context_.options.filter.description()), costs_, top);
    print_lists(coverage);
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
    if (html_ != nullptr)
      html_->write(profile_page(context_.recording, costs_, context_.options.filter, coverage));
    if (json_ != nullptr)
      json_->write(profile_json(costs_, lists_, coverage));
  }

 private:
  void print_lists(Coverage& coverage) {
    const Options& options = context_.options;
    lists_ = lists_of(context_.recording, options.filter, options.shortest_stall);
    // Whoever asks for such a list wants all of it.
    const bool has_top = std::any_of(options.given.begin(), options.given.end(), [](auto option) {
      return option->name == std::string_view{"--top"};
    });
    print_profile_lists(context_.report, lists_, has_top ? options.top : 0, coverage);
    if (const std::uint64_t left_out = context_.recording.stalls_left_out; left_out != 0)
      coverage.warnings.push_back(
          fmt::format("{} after the first {} could not be kept: raise --stalls",
                      count_of(left_out, "stall"), context_.recording.stalls.size()));
  }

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
  OutputFile* html_;
  OutputFile* trace_;
  OutputFile* graph_;
  Costs costs_;
  ProfileLists lists_;
};

}  // namespace

std::unique_ptr<Presenter> make_profile(Context context) {
  return std::make_unique<Profile>(context);
}

}  // namespace gsig::tool
