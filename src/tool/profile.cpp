// `gsignal profile`: adds up the ledger's counters once the program has ended.

#include <algorithm>

#include "tool/analysis.hpp"
#include "tool/costs.hpp"
#include "tool/json.hpp"
#include "tool/text.hpp"
#include "tool/trace.hpp"

namespace gsig::tool {
namespace {

constexpr std::array kCallKinds{"handler", "class", "hook"};  // In the order of record::CallKind.
constexpr std::size_t kGraphNodesPerRow = 3;

void add_calls(Times& times, const record::CallRow& row) {
  times.calls += row.calls;
  times.self += row.self;
  times.slowest = std::max<record::Nanoseconds>(times.slowest, row.slowest);
}

template <typename Cost>
std::vector<Cost> costliest_first(const std::map<std::string, Cost>& costs) {
  std::multimap<std::pair<std::uint64_t, std::uint64_t>, const Cost*, std::greater<>> ranked;
  for (const auto& [name, cost] : costs) {
    if constexpr (std::is_same_v<Cost, SignalCost>)
      ranked.emplace(std::pair{cost.total, cost.emissions}, &cost);
    else
      ranked.emplace(std::pair{cost.self, cost.calls}, &cost);
  }
  std::vector<Cost> sorted;
  sorted.reserve(ranked.size());
  for (const auto& [rank, cost] : ranked) {
    sorted.push_back(*cost);
  }
  return sorted;
}

class Profile final : public Analysis {
 public:
  explicit Profile(Context& context)
      : context_{context},
        resolver_{context.resolver},
        json_{context.files.open(context.options.json)},
        trace_{context.files.open(context.options.trace)},
        graph_{context.files.open(context.options.graph)} {}

  void take(record::Entry& entry) override { entries_.push_back(&entry); }

  void finish() override {
    const Costs costs = add_up();
    print_signals(costs.signals);
    print_handlers(costs.handlers);
    context_.report.flush();
    if (trace_ != nullptr)
      write_trace(context_, *trace_, rows_, programs_);
    if (graph_ != nullptr)
      graph_->write(draw_graph(
          costs, context_.options.top != 0 ? kGraphNodesPerRow * context_.options.top : SIZE_MAX));
    if (json_ != nullptr)
      json_->write(profile_json(costs, context_.warnings));
  }

 private:
  Costs add_up() {
    const Ledger& ledger = resolver_.ledger();
    Costs costs;
    Progress progress{"reading symbols", entries_.size()};
    for (const record::Entry* entry : entries_) {
      if (const auto* signal = ledger.entry_as<record::SignalRow>(*entry))
        add(*signal);
      else if (const auto* call = ledger.entry_as<record::CallRow>(*entry))
        add(*call);
      else if (const auto* link = ledger.entry_as<record::TriggerRow>(*entry))
        costs.triggers[{resolver_.signal(link->outer).label(),
                        resolver_.signal(link->inner).label()}] += link->emissions;
      else if (const auto* process = ledger.entry_as<record::Process>(*entry))
        programs_[process->id] = resolver_.text(process->program);
      progress.step();
    }
    costs.signals = costliest_first(signals_);
    costs.handlers = costliest_first(handlers_);
    return costs;
  }

  void add(const record::SignalRow& row) {
    const SignalName name = resolver_.signal(row.signal);
    SignalCost& cost = signals_[name.label()];
    const std::uint64_t heard = row.heard;  // First, in case a process is still counting.
    const std::uint64_t emissions = row.emissions;
    cost.signal = name;
    cost.emissions += emissions;
    cost.unheard += emissions - heard;
    cost.total += row.total;
  }

  void add(const record::CallRow& row) {
    const HandlerCost named{{},
                            resolver_.signal(row.signal),
                            resolver_.callback(row.callee),
                            kCallKinds[static_cast<std::size_t>(row.kind) % kCallKinds.size()]};
    rows_.emplace(resolver_.ledger().ref(&row).offset, named);
    const Frame& frame = named.callback.frame;
    const std::string identity =
        join(Row{named.signal.label(), named.kind, frame.label(), hex(frame.offset)}, "\n");
    HandlerCost& cost = handlers_.try_emplace(identity, named).first->second;
    cost.total += row.total;
    add_calls(cost, row);
    add_calls(signals_[named.signal.label()], row);
  }

  void print_signals(const std::vector<SignalCost>& signals) const {
    std::uint64_t emissions = 0;
    std::uint64_t unheard = 0;
    std::vector<Row> rows{{"emissions", "unheard", "calls", "total", "self", "slowest", "signal"}};
    for (const SignalCost& cost : signals) {
      emissions += cost.emissions;
      unheard += cost.unheard;
      rows.push_back({std::to_string(cost.emissions), std::to_string(cost.unheard),
                      std::to_string(cost.calls), duration(cost.total), duration(cost.self),
                      duration(cost.slowest), cost.signal.label()});
    }
    print("signals by total time: " + count_of(emissions, "emission") + ", " +
              std::to_string(unheard) + " that nobody heard",
          rows, 6);
  }

  void print_handlers(const std::vector<HandlerCost>& handlers) const {
    std::uint64_t calls = 0;
    std::vector<Row> rows{{"calls", "total", "self", "slowest", "callback", "signal", "where"}};
    for (const HandlerCost& cost : handlers) {
      calls += cost.calls;
      const std::string location = cost.callback.location();
      rows.push_back({std::to_string(cost.calls), duration(cost.total), duration(cost.self),
                      duration(cost.slowest),
                      cost.callback.name() + (cost.kind == "handler" ? "" : " (" + cost.kind + ")"),
                      cost.signal.label(), location != cost.callback.name() ? location : ""});
    }
    print("handlers by self time: " + count_of(calls, "call"), rows, 4);
  }

  void print(const std::string& heading, std::vector<Row>& rows, std::size_t numbers) const {
    const std::size_t all = rows.size() - 1;
    rows.resize(all != 0 ? context_.shown(all) + 1 : 0);
    context_.report.heading(heading).table(rows, numbers);
    context_.note_rows_left_out(all - context_.shown(all));
  }

  Context& context_;
  Resolver& resolver_;
  OutputFile* json_;
  OutputFile* trace_;
  OutputFile* graph_;
  std::vector<const record::Entry*> entries_;
  std::map<std::string, SignalCost> signals_;
  std::map<std::string, HandlerCost> handlers_;
  std::map<std::uint32_t, HandlerCost> rows_;
  std::map<int, std::string> programs_;
};

}  // namespace

std::unique_ptr<Analysis> make_profile(Context& context) {
  return std::make_unique<Profile>(context);
}

}  // namespace gsig::tool
