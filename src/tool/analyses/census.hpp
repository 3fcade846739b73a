// Adds up a recording's snapshots of the live handlers, by signal, callback and connect site.
//
// It takes them one by one, so that a live run can print each at once.
#pragma once

#include <array>
#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "tool/analyses/filter.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

// One line of a census.
struct Population {
  struct Change {
    std::size_t census;  // Its index.
    std::int64_t live;
  };

  const HandlerGroup* example = nullptr;  // One of those that share the line.
  std::int64_t live = 0;
  std::int64_t growth = 0;  // Since the census before.
  std::int64_t peak = 0;
  unsigned streak = 0;   // How many censuses have seen it grow since it last shrank.
  unsigned growths = 0;  // How many have in all.
  std::vector<Change> series;
};

struct CensusTotal {
  Nanoseconds time = 0;
  bool is_at_exit = false;
  std::int64_t live = 0;
  std::int64_t growth = 0;
};

enum class CensusOrder { growth, live, peak, name };
inline constexpr std::array kCensusOrders{"growth", "live", "peak", "name"};

class Census {
 public:
  Census(const Filter& filter, CensusOrder order) : filter_{&filter}, order_{order} {}

  // The names of its groups have been resolved.
  void add(const Snapshot& snapshot);

  [[nodiscard]] const std::vector<CensusTotal>& totals() const { return totals_; }
  // The most that any one census counted.
  [[nodiscard]] std::int64_t peak() const { return peak_; }
  // The lines that have handlers or have just lost them, in order.
  [[nodiscard]] std::vector<const Population*> present() const;
  // The others.
  [[nodiscard]] std::vector<const Population*> former() const;

 private:
  struct Member {
    Population* population = nullptr;
    std::int64_t live = 0;
  };

  [[nodiscard]] Population& population_of(const HandlerGroup& group);

  const Filter* filter_;
  CensusOrder order_;
  std::vector<CensusTotal> totals_;
  std::int64_t peak_ = 0;
  std::deque<Population> populations_;
  std::unordered_map<const HandlerGroup*, Member> members_;
  std::unordered_map<std::string, Population*> by_identity_;
  // A number for each different label, which keeps identities short.
  std::unordered_map<std::string, std::size_t> label_numbers_;
  std::unordered_map<const void*, std::size_t> numbers_;
};

}  // namespace gsig::tool
