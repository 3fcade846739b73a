// Writes the ledger's calls as Trace Event JSON.
//
// Invariant: the file is valid and within its limit, however many calls there were.
#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace gsig::tool {

struct Context;
struct HandlerCost;
class OutputFile;

// No event takes fewer bytes, so the ledger never needs room for more than limit / this.
inline constexpr std::uint64_t kSmallestTraceEvent = 80;

// `handlers` names the ledger's call rows by their offset. `programs` names processes by their id.
void write_trace(Context& context, OutputFile& file,
                 const std::map<std::uint32_t, HandlerCost>& handlers,
                 const std::map<int, std::string>& programs);

}  // namespace gsig::tool
