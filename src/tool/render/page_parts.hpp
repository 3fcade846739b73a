// What the pages of all commands share. The scripts in render/page say what each section holds.
#pragma once

#include "tool/render/json_parts.hpp"

namespace gsig::tool::page {

using json::Json;

// The whole page. Each section has a `type` and a `title`.
[[nodiscard]] std::string whole(const char* command, const Recording& recording,
                                const Coverage& coverage, Json sections);

// A column is a name and a format: "text", "count", "change" or "time".
[[nodiscard]] Json table(const char* title,
                         const std::vector<std::pair<const char*, const char*>>& columns,
                         Json rows);

}  // namespace gsig::tool::page
