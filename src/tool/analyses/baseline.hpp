// Compares a census with one of another run, and perhaps of another build.
//
// Lines and offsets move in a rebuild. So handlers are matched by their signal, and by the
// functions and files of their callback and their connect site.
#pragma once

#include <span>
#include <vector>

#include "tool/analyses/census.hpp"

namespace gsig::tool {

// For each of `lines`, how many of its handlers the baseline's lines do not account for.
[[nodiscard]] std::vector<std::int64_t> beyond_baseline(
    std::span<const Population* const> lines, std::span<const Population* const> baseline);

}  // namespace gsig::tool
