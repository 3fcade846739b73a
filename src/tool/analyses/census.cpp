#include "tool/analyses/census.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "tool/analyses/baseline.hpp"

namespace gsig::tool {
namespace {

bool is_present(const Population& line) { return line.live != 0 || line.growth != 0; }

// What grew comes first, and of that what has been growing longest, as a slow leak does.
auto suspicion_of(const Tally& line) {
  return std::tuple{line.growth > 0, line.streak, std::max<std::int64_t>(line.growth, 0), line.live,
                    line.peak};
}

bool precedes(const Population& a, const Population& b, CensusOrder order) {
  const auto names_of = [](const Population& line) {
    return std::pair{line.example->signal->label(), line.example->callback->name()};
  };
  return order == CensusOrder::name ? names_of(a) < names_of(b) : outranks(a, b, order);
}

template <typename Keeps>
std::vector<const Population*> lines_in_order(const std::deque<Population>& all, CensusOrder order,
                                              Keeps keeps) {
  std::vector<const Population*> lines;
  for (const Population& line : all) {
    if (keeps(line))
      lines.push_back(&line);
  }
  std::stable_sort(lines.begin(), lines.end(), [&](const Population* a, const Population* b) {
    return precedes(*a, *b, order);
  });
  return lines;
}

}  // namespace

bool outranks(const Tally& a, const Tally& b, CensusOrder order) {
  switch (order) {
    case CensusOrder::live:
      return a.live > b.live;
    case CensusOrder::peak:
      return a.peak > b.peak;
    case CensusOrder::name:
      return false;
    default:
      return a.beyond != b.beyond ? a.beyond > b.beyond : suspicion_of(a) > suspicion_of(b);
  }
}

std::size_t count_instances(std::span<const Population* const> lines) {
  std::vector<std::uint64_t> all;
  for (const Population* line : lines) {
    for (const auto* member = line->members; member != nullptr; member = member->next) {
      all.insert(all.end(), member->instances.begin(), member->instances.end());
    }
  }
  std::sort(all.begin(), all.end());
  return std::unique(all.begin(), all.end()) - all.begin();
}

Population& Census::population_of(const HandlerGroup& group) {
  const auto number_of = [&](const auto* named) {
    const auto [known, is_new] = numbers_.try_emplace(named);
    if (is_new)
      known->second =
          label_numbers_.try_emplace(named->label(), label_numbers_.size()).first->second;
    return known->second;
  };
  Population*& line = by_identity_[fmt::format("{} {} {}", number_of(group.callback->frame),
                                               number_of(group.connected), group.signal->label())];
  if (line == nullptr) {
    line = &populations_.emplace_back();
    line->example = &group;
  }
  return *line;
}

void Census::add(const Snapshot& snapshot) {
  for (Population& line : populations_) {
    line.growth = 0;
  }
  for (const GroupCount& count : snapshot.changed) {
    if (!filter_->keeps(*count.group->signal, *count.group->callback, count.group->connected))
      continue;
    Member& member = members_[count.group];
    if (member.population == nullptr) {
      member.population = &population_of(*count.group);
      member.next = std::exchange(member.population->members, &member);
    }
    member.instances = toggled(member.instances, count.toggled_instances);
    // Bounded, so that no recording can make a sum overflow.
    const auto live = static_cast<std::int64_t>(std::min<std::uint64_t>(count.live, UINT32_MAX));
    member.population->growth += live - std::exchange(member.live, live);
  }
  // A group's own peak is known only at the end.
  if (snapshot.is_at_exit) {
    for (const auto& [group, member] : members_) {
      const auto peak = static_cast<std::int64_t>(std::min<std::uint64_t>(group->peak, UINT32_MAX));
      member.population->peak = std::max(member.population->peak, peak);
    }
  }

  CensusTotal total{snapshot.time, snapshot.is_at_exit};
  for (Population& line : populations_) {
    line.live += line.growth;
    total.live += line.live;
    total.growth += line.growth;
    if (line.growth == 0)
      continue;
    line.peak = std::max(line.peak, line.live);
    line.streak = line.growth > 0 ? line.streak + 1 : 0;
    line.growths += line.growth > 0 ? 1 : 0;
    line.series.push_back({totals_.size(), line.live});
  }
  peak_ = std::max(peak_, total.live);
  totals_.push_back(total);
}

void Census::compare_with(const Census& baseline) {
  std::vector<const Population*> lines;
  for (const Population& line : populations_) {
    lines.push_back(&line);
  }
  const std::vector<std::int64_t> beyond = beyond_baseline(lines, baseline.present());
  for (std::size_t index = 0; index < beyond.size(); ++index) {
    populations_[index].beyond = beyond[index];
  }
  beyond_ = std::accumulate(beyond.begin(), beyond.end(), std::int64_t{0});
}

std::vector<const Population*> Census::present() const {
  return lines_in_order(populations_, order_, is_present);
}

std::vector<const Population*> Census::former() const {
  return lines_in_order(populations_, order_,
                        [](const Population& line) { return !is_present(line); });
}

}  // namespace gsig::tool
