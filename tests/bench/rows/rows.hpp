// The groups of rows that use nothing but GLib's public API.
#pragma once

#include "tests/bench/rows/workload.hpp"

namespace bench {

void add_emission_rows();
void add_connection_rows();
void add_thread_rows();
void add_memory_rows();

}  // namespace bench
