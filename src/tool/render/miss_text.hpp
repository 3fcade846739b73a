// Callees, and why they were not called, in words.
#pragma once

#include "tool/model/recording.hpp"

namespace gsig::tool {

// As JSON has it: "other-detail".
[[nodiscard]] const char* name_of(Miss miss);
// "blocked at setup (porch.c:34)".
[[nodiscard]] std::string words_for(const Reason& reason);
// "on_closed (porch.c:12)".
[[nodiscard]] std::string words_for(const Callback& callback);
// The same, with its kind or with where it was connected.
[[nodiscard]] std::string words_for(const Call& call);

}  // namespace gsig::tool
