// The profile, with the rows of all processes added up.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tool/model/recording.hpp"

namespace gsig::tool {

struct Cost : Times {
  const SignalName* signal = nullptr;
  std::uint64_t unfinished = 0;  // Calls that had not returned. Their time so far is included.
};

struct SignalCost : Cost {
  std::uint64_t emissions = 0;
  std::uint64_t unheard = 0;
};

struct HandlerCost : Cost {
  const Callback* callback = nullptr;
  LevelKind kind = LevelKind::handler;
};

struct Costs {
  std::vector<SignalCost> signals;  // Both are sorted, the costliest first.
  std::vector<HandlerCost> handlers;
  // How often the second signal was emitted from within the first, by their labels.
  std::map<std::pair<std::string, std::string>, std::uint64_t> triggers;
};

// The callbacks have been resolved.
[[nodiscard]] Costs costs_of(const Recording& recording);

// As reports call it: "emission", "handler", "class" or "hook".
[[nodiscard]] const char* name_of(LevelKind kind);

}  // namespace gsig::tool
