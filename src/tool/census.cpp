// `gsignal census`: reads the ledger's counts of live handlers, at intervals and at the end.
//
// Invariant: the program does nothing for a census, so one can be taken while it is stuck.

#include <algorithm>

#include "tool/analysis.hpp"
#include "tool/json.hpp"
#include "tool/population.hpp"
#include "tool/program.hpp"
#include "tool/text.hpp"

namespace gsig::tool {
namespace {

std::string with_sign(std::int64_t number) {
  return (number > 0 ? "+" : "") + std::to_string(number);
}

// What grew comes first, and of that what has been growing longest, as a slow leak does.
bool is_more_suspect(const Population* left, const Population* right) {
  const auto rank = [](const Population* group) {
    return std::tuple{group->growth > 0, group->streak, std::max<std::int64_t>(group->growth, 0),
                      group->live};
  };
  return rank(left) > rank(right);
}

class Census final : public Analysis {
 public:
  explicit Census(Context& context)
      : context_{context},
        json_{context.files.open(context.options.json)},
        interval_{static_cast<record::Nanoseconds>(context.options.every * 1e9)},
        next_{interval_ != 0 ? started_ + interval_ : UINT64_MAX} {}

  void take(record::Entry& entry) override {
    if (const auto* row = ledger().entry_as<record::CensusRow>(entry))
      rows_.push_back({row, nullptr});
  }

  record::Nanoseconds update() override {
    if (now() >= next_) {
      const std::string when = "after " + duration(now() - started_);
      print(when, count(false));
      next_ += (now() - next_) / interval_ * interval_ + interval_;
    }
    return next_;
  }

  void finish() override {
    const std::vector<const Population*> groups = count(true);
    print("at exit", groups);
    if (json_ != nullptr)
      json_->write(census_json(groups, context_.warnings));
  }

 private:
  [[nodiscard]] const Ledger& ledger() const { return context_.resolver.ledger(); }

  Population& group_of(const record::CensusRow& row) {
    Resolver& resolver = context_.resolver;
    Population group{resolver.signal(row.signal), resolver.callback(row.callee),
                     resolver.stack(row.stack)};
    const std::string identity = join(
        Row{group.signal.label(), group.callback.frame.label(), group.connected.label()}, "\n");
    return groups_.try_emplace(identity, std::move(group)).first->second;
  }

  // The last census has every process as it ended. The others have those that are running.
  std::vector<const Population*> count(bool is_last) {
    std::map<const Population*, std::int64_t> counts;
    std::map<int, bool> running;
    Progress progress{"reading symbols", rows_.size()};
    for (auto& [row, group] : rows_) {
      progress.step();
      const record::Process* process = ledger().at(row->process);
      const auto live = static_cast<std::int64_t>(row->live);
      if (live == 0 || process == nullptr)
        continue;
      if (!running.contains(process->id))
        running[process->id] = is_last || is_running(process->id);
      if (running[process->id]) {
        group = group != nullptr ? group : &group_of(*row);
        counts[group] += live;
      }
    }

    std::vector<const Population*> listed;
    for (auto& [identity, group] : groups_) {
      group.growth = counts[&group] - std::exchange(group.live, counts[&group]);
      if (group.growth != 0)
        group.streak = group.growth > 0 ? group.streak + 1 : 0;
      if (group.live != 0 || group.growth != 0)
        listed.push_back(&group);
    }
    std::stable_sort(listed.begin(), listed.end(), is_more_suspect);
    return listed;
  }

  void print(const std::string& when, const std::vector<const Population*>& groups) {
    const bool is_first = !std::exchange(has_printed_, true);
    std::int64_t live = 0;
    std::int64_t growth = 0;
    std::vector<Row> rows{{"live", "change", "signal", "callback", "connected"}};
    for (const Population* group : groups) {
      live += group->live;
      growth += group->growth;
      if (rows.size() > context_.shown(groups.size()))
        continue;
      const std::string& binding = group->callback.binding;
      const bool hides_binding = !binding.empty() && !group->callback.frame.function.empty();
      rows.push_back({std::to_string(group->live),
                      group->growth != 0 ? with_sign(group->growth) : "", group->signal.label(),
                      group->callback.name() + (hides_binding ? " (" + binding + ")" : ""),
                      group->connected.label()});
      if (group->streak > 2)
        rows.back().push_back("grew " + std::to_string(group->streak) + " times");
    }
    for (Row& row : is_first ? std::span{rows} : std::span<Row>{}) {
      row.erase(row.begin() + 1);
    }
    context_.report.heading("census " + when + ": " + count_of(live, "live handler") +
                            (is_first ? "" : ", " + with_sign(growth) + " since the last"));
    if (!groups.empty())
      context_.report.table(rows, is_first ? 1 : 2);
    context_.note_rows_left_out(groups.size() + 1 - rows.size());
    context_.report.flush();
  }

  Context& context_;
  OutputFile* json_;
  record::Nanoseconds started_ = now();
  record::Nanoseconds interval_;
  record::Nanoseconds next_;
  std::vector<std::pair<const record::CensusRow*, Population*>> rows_;  // Named once they count.
  std::map<std::string, Population> groups_;
  bool has_printed_ = false;
};

}  // namespace

std::unique_ptr<Analysis> make_census(Context& context) {
  return std::make_unique<Census>(context);
}

}  // namespace gsig::tool
