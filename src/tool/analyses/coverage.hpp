// What a run observed, and what it did not.
#pragma once

#include "tool/model/recording.hpp"

namespace gsig::tool {

struct Coverage {
  std::uint64_t processes = 0;
  std::uint64_t connections = 0;
  std::uint64_t emissions = 0;
  Texts warnings{};      // What the results leave out, and why.
  bool is_whole = true;  // Nothing was missed that the user could have expected to be seen.
  // Those whose code the report had to show by offset, or could not check.
  std::vector<const Library*> undescribed{};

  // Notes a frame that the report shows.
  void show(const Frame* frame);
};

// The warning for a process that was not observed.
[[nodiscard]] std::string refusal_of(const Process& process);

// Before the recording has ended, it warns only of what cannot change.
[[nodiscard]] Coverage coverage_of(const Recording& recording);

}  // namespace gsig::tool
