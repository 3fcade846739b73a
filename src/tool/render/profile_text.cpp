#include "tool/render/profile_text.hpp"

#include <algorithm>

namespace gsig::tool {
namespace {

// A table whose rows begin with counts and times. `waiting` is shown only where there is any.
class CostTable {
 public:
  template <typename Costs>
  CostTable(const Costs& costs, std::size_t top, Row counts, const Row& names)
      : all_{costs.size()},
        shown_{rows_shown(all_, top)},
        has_waiting_{std::any_of(costs.begin(), costs.begin() + shown_,
                                 [](const Cost& cost) { return cost.waiting != 0; })} {
    counts.insert(counts.end(), {"calls", "total", "self", "slowest"});
    if (has_waiting_)
      counts.emplace_back("waiting");
    numbers_ = counts.size();
    counts.insert(counts.end(), names.begin(), names.end());
    rows_.push_back(std::move(counts));
  }

  [[nodiscard]] bool is_full() const { return rows_.size() > shown_; }

  void add(Row row, const Cost& cost, const Row& names) {
    row.insert(row.end(), {std::to_string(cost.calls), duration(cost.total), duration(cost.self),
                           duration(cost.slowest)});
    if (has_waiting_)
      row.push_back(cost.waiting != 0 ? duration(cost.waiting) : "");
    row.insert(row.end(), names.begin(), names.end());
    if (cost.unfinished != 0)
      row.push_back(fmt::format("({} unfinished)", cost.unfinished));
    rows_.push_back(std::move(row));
  }

  void print(Report& report) const {
    if (all_ != 0)
      report.table(rows_, numbers_).rows_left_out(all_ - shown_);
  }

 private:
  std::size_t all_;
  std::size_t shown_;
  bool has_waiting_;
  std::size_t numbers_ = 0;
  std::vector<Row> rows_;
};

const char* words_for(CostOrder order) {
  constexpr std::array kWords{"time", "total time", "self time", "calls", "slowest call", "name"};
  static_assert(kWords.size() == kCostOrders.size());
  return kWords[static_cast<std::size_t>(order)];
}

void print_signals(Report& report, const Costs& costs, std::size_t top) {
  std::uint64_t emissions = 0;
  std::uint64_t unheard = 0;
  CostTable table{costs.signals, top, {"emissions", "unheard"}, {"signal"}};
  for (const SignalCost& cost : costs.signals) {
    emissions += cost.emissions;
    unheard += cost.unheard;
    if (!table.is_full())
      table.add({std::to_string(cost.emissions), std::to_string(cost.unheard)}, cost,
                {cost.signal->label()});
  }
  table.print(report.heading(fmt::format("signals by {}: {}, {} that nobody heard",
                                         words_for(costs.signal_order),
                                         count_of(emissions, "emission"), unheard)));
}

void print_handlers(Report& report, const Costs& costs, std::size_t top) {
  std::uint64_t calls = 0;
  CostTable table{costs.handlers, top, {}, {"callback", "signal", "where"}};
  for (const HandlerCost& cost : costs.handlers) {
    calls += cost.calls;
    if (table.is_full())
      continue;
    const std::string name = cost.callback->name();
    const std::string location = cost.callback->location();
    table.add(
        {}, cost,
        {cost.kind == LevelKind::handler ? name : fmt::format("{} ({})", name, name_of(cost.kind)),
         cost.signal->label(), location != name ? location : ""});
  }
  table.print(report.heading(
      fmt::format("handlers by {}: {}", words_for(costs.handler_order), count_of(calls, "call"))));
}

}  // namespace

void print_profile(Report& report, const Costs& costs, std::size_t top) {
  print_signals(report, costs, top);
  print_handlers(report, costs, top);
}

}  // namespace gsig::tool
