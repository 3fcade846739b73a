// Adds up a recording's snapshots of the live handlers, by signal, callback and connect site.
//
// It takes them one by one, so that a live run can print each at once.
#pragma once

#include <array>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "tool/analyses/filter.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

struct Tally {
  std::int64_t live = 0;
  std::int64_t growth = 0;  // Since the census before.
  std::int64_t peak = 0;
  std::int64_t beyond = 0;  // The baseline, once it has been compared with one.
  unsigned streak = 0;      // How many censuses have seen it grow since it last shrank.
  unsigned growths = 0;     // How many have in all.
};

// One line of a census.
struct Population : Tally {
  // One of the groups that share the line.
  struct Member {
    Population* population = nullptr;
    const Member* next = nullptr;
    std::int64_t live = 0;
    std::vector<std::uint64_t> instances;  // In order.
  };
  struct Change {
    std::size_t census;  // Its index.
    std::int64_t live;
  };

  const HandlerGroup* example = nullptr;
  const Member* members = nullptr;
  std::vector<Change> series;
};

// How many different instances hold the handlers.
[[nodiscard]] std::size_t count_instances(std::span<const Population* const> lines);

struct CensusTotal {
  Nanoseconds time = 0;
  bool is_at_exit = false;
  std::int64_t live = 0;
  std::int64_t growth = 0;
};

enum class CensusOrder { growth, live, peak, name };
inline constexpr std::array kCensusOrders{"growth", "live", "peak", "name"};

// By name, none does.
[[nodiscard]] bool outranks(const Tally& a, const Tally& b, CensusOrder order);

class Census {
 public:
  Census(const Filter& filter, CensusOrder order) : filter_{&filter}, order_{order} {}

  // The names of its groups have been resolved.
  void add(const Snapshot& snapshot);
  // Compares the latest census with the latest of another run.
  void compare_with(const Census& baseline);

  [[nodiscard]] CensusOrder order() const { return order_; }
  // How many handlers are beyond the baseline. Nothing if there is none.
  [[nodiscard]] std::optional<std::int64_t> beyond() const { return beyond_; }
  [[nodiscard]] const std::vector<CensusTotal>& totals() const { return totals_; }
  // The most that any one census counted.
  [[nodiscard]] std::int64_t peak() const { return peak_; }
  // The lines that have handlers or have just lost them, in order.
  [[nodiscard]] std::vector<const Population*> present() const;
  // The others.
  [[nodiscard]] std::vector<const Population*> former() const;

 private:
  using Member = Population::Member;

  [[nodiscard]] Population& population_of(const HandlerGroup& group);

  const Filter* filter_;
  CensusOrder order_;
  std::vector<CensusTotal> totals_;
  std::int64_t peak_ = 0;
  std::optional<std::int64_t> beyond_;
  std::deque<Population> populations_;
  std::unordered_map<const HandlerGroup*, Member> members_;
  std::unordered_map<std::string, Population*> by_identity_;
  // A number for each different label, which keeps identities short.
  std::unordered_map<std::string, std::size_t> label_numbers_;
  std::unordered_map<const void*, std::size_t> numbers_;
};

}  // namespace gsig::tool
