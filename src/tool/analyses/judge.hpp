// Turns a recording's observations into findings: explains each, hides those that are suppressed,
// and counts as one those that blame the same lines.
//
// It takes them one by one, so that a live run can print each at once.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>

#include "tool/analyses/suppressions.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool {

// The observations, from any stack or process, of one finding.
struct Case {
  // Without those that were withdrawn.
  [[nodiscard]] std::uint64_t count() const;
  // With the count and the greatest amount.
  [[nodiscard]] Finding current() const;

  Finding first;  // As it was printed.
  std::vector<const Observation*> observations;
};

struct CheckResults {
  std::vector<Finding> findings;
  std::size_t suppressed = 0;
};

class Judge {
 public:
  explicit Judge(const Suppressions& suppressions) : suppressions_{&suppressions} {}

  // The observation's names have been resolved. Null if it is no finding, or is suppressed.
  const Case* add(const Observation& seen);

  [[nodiscard]] const std::deque<Case>& cases() const { return cases_; }
  // False if it has been withdrawn or superseded.
  [[nodiscard]] bool stands(const Case& one) const;
  [[nodiscard]] CheckResults results() const;

 private:
  const Suppressions* suppressions_;
  std::deque<Case> cases_;
  std::map<std::string, Case*> by_identity_;
  std::set<std::string> hidden_;
};

}  // namespace gsig::tool
