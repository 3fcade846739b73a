// What --help prints. completion.bash reads it, so its layout matters.
#pragma once

#include <string>

#include "tool/cli/options.hpp"

namespace gsig::tool {

[[nodiscard]] std::string general_help();
[[nodiscard]] std::string help_for(const Command& command);

}  // namespace gsig::tool
