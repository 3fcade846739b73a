#include "tool/analyses/costs.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace gsig::tool {
namespace {

// Rows of a process that was still counting may disagree by a little.
std::uint64_t minus(std::uint64_t whole, std::uint64_t part) {
  return whole - std::min(whole, part);
}

void add_own_time(Times& sum, const Times& more) {
  sum.calls += more.calls;
  sum.self += more.self;
  sum.slowest = std::max(sum.slowest, more.slowest);
}

std::uint64_t amount_of(const Cost& cost, CostOrder order) {
  switch (order) {
    case CostOrder::self:
      return cost.self;
    case CostOrder::calls:
      return cost.calls;
    case CostOrder::slowest:
      return cost.slowest;
    default:
      return cost.total;
  }
}

bool precedes(const SignalCost& a, const SignalCost& b, CostOrder order) {
  return order != CostOrder::name &&
         std::pair{amount_of(a, order), a.emissions} > std::pair{amount_of(b, order), b.emissions};
}

bool precedes(const HandlerCost& a, const HandlerCost& b, CostOrder order) {
  return order == CostOrder::name
             ? a.callback->name() < b.callback->name()
             : std::pair{amount_of(a, order), a.calls} > std::pair{amount_of(b, order), b.calls};
}

// The keys begin with the signal's label, which so decides where nothing else does.
template <typename Row, typename Keeps>
std::vector<Row> in_order(const std::map<std::string, Row>& rows, CostOrder order, Keeps keeps) {
  std::vector<Row> sorted;
  for (const auto& [identity, row] : rows) {
    if (keeps(row))
      sorted.push_back(row);
  }
  std::stable_sort(sorted.begin(), sorted.end(),
                   [&](const Row& a, const Row& b) { return precedes(a, b, order); });
  return sorted;
}

class Totals {
 public:
  void add(const SignalRow& row) {
    SignalCost& cost = of_signal(*row.signal);
    cost.emissions += row.emissions;
    cost.unheard += minus(row.emissions, row.heard);
    cost.total += row.total;
    cost.waiting += row.waiting;
  }

  void add(const CallRow& row) {
    HandlerCost& cost = of_handler(row);
    cost.total += row.total;
    cost.waiting += row.waiting;
    add_own_time(cost, row);
    add_own_time(of_signal(*row.signal), row);
  }

  // Books the thread's levels as the module would have, had they all ended then.
  void add(const OpenThread& thread) {
    for (const UnfinishedLevel& open : times_so_far(thread)) {
      const OpenLevel& level = *open.level;
      Cost& signal = of_signal(*level.signal);
      Cost& cost = level.row != nullptr ? of_handler(*level.row) : signal;
      if (level.row != nullptr) {
        for (Cost* sum : {&cost, &signal}) {
          add_own_time(*sum, {.self = open.self, .slowest = open.busy});
          ++sum->unfinished;
        }
      }
      const bool is_recursive = std::any_of(thread.levels.data(), &level, [&](const auto& outer) {
        return outer.row == level.row && outer.signal == level.signal;
      });
      cost.total += is_recursive ? 0 : open.busy;
      cost.waiting += is_recursive ? 0 : open.waiting;
    }
  }

  [[nodiscard]] Costs sorted(const Filter& filter, CostOrder order) const {
    Costs costs;
    if (order != CostOrder::time)
      costs.signal_order = costs.handler_order = order;
    std::set<std::string> handled;
    costs.handlers = in_order(handlers_, costs.handler_order, [&](const HandlerCost& cost) {
      return filter.keeps(*cost.signal, *cost.callback);
    });
    for (const HandlerCost& cost : costs.handlers) {
      handled.insert(cost.signal->label());
    }
    costs.signals = in_order(signals_, costs.signal_order, [&](const SignalCost& cost) {
      return filter.asks_about_handlers() ? handled.contains(cost.signal->label())
                                          : filter.keeps(*cost.signal);
    });
    return costs;
  }

 private:
  SignalCost& of_signal(const SignalName& signal) {
    SignalCost& cost = signals_[signal.label()];
    cost.signal = &signal;
    return cost;
  }

  HandlerCost& of_handler(const CallRow& row) {
    const Frame& frame = *row.callback->frame;
    HandlerCost& cost = handlers_[fmt::format("{}\n{}\n{}\n{}", row.signal->label(),
                                              name_of(row.kind), frame.label(), frame.code.offset)];
    cost.signal = row.signal;
    cost.callback = row.callback;
    cost.kind = row.kind;
    return cost;
  }

  std::map<std::string, SignalCost> signals_;
  std::map<std::string, HandlerCost> handlers_;
};

}  // namespace

std::vector<UnfinishedLevel> times_so_far(const OpenThread& thread) {
  std::vector<UnfinishedLevel> times(thread.levels.size());
  UnfinishedLevel inner;
  for (std::size_t index = times.size(); index-- > 0; inner = times[index]) {
    const OpenLevel& level = thread.levels[index];
    const Nanoseconds nested = level.nested + inner.busy;
    const Nanoseconds waiting = level.waiting + inner.waiting;
    const Nanoseconds busy = level.row != nullptr ? minus(level.elapsed, waiting) : nested;
    times[index] = {&level, busy, minus(busy, nested), waiting};
  }
  return times;
}

const char* name_of(LevelKind kind) {
  constexpr std::array kNames{"emission", "handler", "class", "hook"};
  return kNames[static_cast<std::size_t>(kind) % kNames.size()];
}

Costs costs_of(const Recording& recording, const Filter& filter, CostOrder order) {
  Totals totals;
  const auto add_all = [&](const auto& rows) {
    for (const auto& row : rows) {
      totals.add(row);
    }
  };
  add_all(recording.signal_rows);
  add_all(recording.call_rows);
  add_all(recording.open_threads);
  Costs costs = totals.sorted(filter, order);
  std::set<std::string> kept;
  for (const SignalCost& cost : costs.signals) {
    kept.insert(cost.signal->label());
  }
  for (const TriggerRow& row : recording.trigger_rows) {
    if (kept.contains(row.outer->label()) || kept.contains(row.inner->label()))
      costs.triggers[{row.outer->label(), row.inner->label()}] += row.emissions;
  }
  return costs;
}

}  // namespace gsig::tool
