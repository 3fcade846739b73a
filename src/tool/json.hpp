// The JSON formats, which docs/command.md describes.
//
// Invariant: within a version, members are added but never removed or given another meaning.
#pragma once

#include <string>
#include <vector>

#include "tool/costs.hpp"
#include "tool/finding.hpp"
#include "tool/population.hpp"

namespace gsig::tool {

using Warnings = std::vector<std::string>;

[[nodiscard]] std::string findings_json(const std::vector<Finding>& findings,
                                        const Warnings& warnings, std::size_t suppressed);
[[nodiscard]] std::string profile_json(const Costs& costs, const Warnings& warnings);
[[nodiscard]] std::string census_json(const std::vector<const Population*>& groups,
                                      const Warnings& warnings);
// With its quotes.
[[nodiscard]] std::string json_string(const std::string& text);

}  // namespace gsig::tool
