// Rules that hide findings. One line is one rule: a kind, then any number of FIELD=GLOB.
#pragma once

#include <string>
#include <vector>

#include "tool/findings/kind.hpp"

namespace gsig::tool {

class Suppressions {
 public:
  // Throws Error, which names the line that is wrong.
  void read(const std::string& path);
  [[nodiscard]] bool hide(const Finding& finding) const;

  // A line that hides `finding`, and goes on doing so when lines and addresses move, unless
  // the program is stripped.
  [[nodiscard]] static std::string rule_for(const Finding& finding);

 private:
  struct Condition {
    std::string field;
    std::string glob;
  };
  using Rule = std::vector<Condition>;

  [[nodiscard]] static Rule parse(const std::vector<std::string>& words);

  std::vector<Rule> rules_;
};

}  // namespace gsig::tool
