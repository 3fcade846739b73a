// The count of handler calls, which is all the work that a handler of the benchmark does.
#pragma once

#include <cstdint>

namespace bench {

// One for each thread, so that counting shares no cache line.
inline thread_local std::int64_t calls = 0;

}  // namespace bench
