// The JSON formats, which docs/json.md describes.
//
// Invariant: within a version, members are added but never removed or given another meaning.
#pragma once

#include <string>

namespace gsig::tool {

class Census;
struct CheckResults;
struct Costs;
struct Coverage;
struct ProfileLists;
struct Recording;

[[nodiscard]] std::string findings_json(const CheckResults& results, const Coverage& coverage);
[[nodiscard]] std::string profile_json(const Costs& costs, const ProfileLists& lists,
                                       const Coverage& coverage);
[[nodiscard]] std::string trace_json(const Recording& recording, const Coverage& coverage);
[[nodiscard]] std::string census_json(const Census& census, const Coverage& coverage);
[[nodiscard]] std::string inspection_json(const Recording& recording, const Census& census,
                                          const CheckResults& leaks, const Coverage& coverage);
// With its quotes.
[[nodiscard]] std::string json_string(const std::string& text);

}  // namespace gsig::tool
