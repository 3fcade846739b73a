// Asks a running process for the leak analysis, and waits until it has published its findings.
#pragma once

#include <string>

#include "protocol/shared_file.hpp"

namespace gsig::tool {

// Returns why it has not, or nothing.
[[nodiscard]] std::string request_leaks(const SharedFile& file, const record::Process& process,
                                        std::uint64_t inspection);

}  // namespace gsig::tool
