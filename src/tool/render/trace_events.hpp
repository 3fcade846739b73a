// Writes a recording's timed calls as Trace Event JSON.
//
// Invariant: the file is valid and within its limit, however many calls there were.
#pragma once

#include <cstdint>

#include "tool/analyses/filter.hpp"
#include "tool/base/files.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

// No event takes fewer bytes, so no more calls than limit / this need to be timed.
inline constexpr std::uint64_t kSmallestTraceEvent = 80;

// Returns how many calls it wrote or was asked to leave out.
std::uint64_t write_trace_events(OutputFile& file, const Recording& recording, const Filter& filter,
                                 std::uint64_t limit);

}  // namespace gsig::tool
