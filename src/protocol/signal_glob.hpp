// What --signal matches, in the command and in the processes that it traces.
#pragma once

#include <fnmatch.h>

#include <algorithm>
#include <string>

#include "protocol/type_names.hpp"

namespace gsig {

// The glob may leave out the type, the detail or both.
[[nodiscard]] inline bool matches_signal(const std::string& glob, const std::string& type,
                                         const std::string& name, const std::string& detail) {
  const auto fits = [&](const std::string& text) {
    return fnmatch(glob.c_str(), text.c_str(), 0) == 0;
  };
  const auto fits_after = [&](const std::string& prefix) {
    return fits(prefix + name) || (!detail.empty() && fits(prefix + name + "::" + detail));
  };
  return fits_after("") || std::ranges::any_of(type_spellings(type), [&](const std::string& one) {
           return fits_after(one + "::");
         });
}

}  // namespace gsig
