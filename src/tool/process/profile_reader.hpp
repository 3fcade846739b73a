// Reads what `profile --unused` and `profile --stalls` have collected, once the reader has
// finished.
#pragma once

#include "tool/process/reader.hpp"

namespace gsig::tool {

void read_misses(Reader& reader, Recording& recording);
// `start` and `end` are the run's.
void read_stalls(const SharedFile& file, Reader& reader, Recording& recording, Nanoseconds start,
                 Nanoseconds end);

}  // namespace gsig::tool
