// A report as one HTML page that needs no network.
//
// Invariant: the program's names reach the page only as data, which its scripts show as text.
#pragma once

#include <string>

namespace gsig::tool {

class Census;
struct CheckResults;
struct Costs;
struct Coverage;
struct Filter;
struct Recording;

[[nodiscard]] std::string check_page(const Recording& recording, const CheckResults& results,
                                     const Coverage& coverage);
[[nodiscard]] std::string profile_page(const Recording& recording, const Costs& costs,
                                       const Filter& filter, const Coverage& coverage);
[[nodiscard]] std::string census_page(const Recording& recording, const Census& census,
                                      const Coverage& coverage);

}  // namespace gsig::tool
