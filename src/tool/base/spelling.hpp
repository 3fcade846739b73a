// Suggests what a misspelled name was meant to be.
#pragma once

#include "tool/base/text.hpp"

namespace gsig::tool {

// Up to three of `names` that `wrong` may have been meant as, the nearest first. None unless it
// is close: one slip in three letters, or a good part of the name.
[[nodiscard]] Texts nearest_names(std::string_view wrong, Texts names);

// Each name in quotes and after the prefix, joined by "or".
[[nodiscard]] std::string quoted_choice(Texts names, std::string_view prefix = {});

}  // namespace gsig::tool
